"""Works out what made a source change between two releases."""

from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.builder.release.store.state import ReleaseState


class Causes:
    """Blames what changed for the source itself, and the release as a whole only for the rest."""

    def __init__(self, old: ReleaseState, new: ReleaseState) -> None:
        self._old, self._new = old, new
        a, b = old.provenance, new.provenance
        self._settings = old.settings != new.settings
        self._library = a.library_sha256 != b.library_sha256
        self._software = old.info.software_version != new.info.software_version
        self._inputs = a.inputs != b.inputs
        # Headers and source tables carry literature redshifts too.
        self._evidence = (a.evidence, a.inputs) != (b.evidence, b.inputs)

    def _general(self, *, fit: bool) -> tuple[str, ...]:
        differs = {
            "settings": self._settings,
            "library": self._library and fit,
            "software": self._software,
        }
        return tuple(cause for cause, flag in differs.items() if flag)

    def _same_files(self, *sources: Fingerprint) -> bool:
        """Whether both releases were offered every file of these sources."""
        files = [file for source in sources for file in source.files]
        return all(file in self._old.files and file in self._new.files for file in files)

    def of_membership(self, *sources: Fingerprint) -> tuple[str, ...]:
        """Why a source came, went or was merged."""
        if self._old.why_set_aside(sources[0]) or self._new.why_set_aside(sources[0]):
            return ("selection",)
        general = self._general(fit=False) if self._same_files(*sources) else ()
        return general or ("spectrum",)

    def of_fit(self, before: Fingerprint, after: Fingerprint) -> tuple[str, ...]:
        """Why the measurement changed; empty if it did not."""
        if before.spectrum != after.spectrum:
            return self.of_membership(before, after)
        if (before.z_irs, before.z_post) != (after.z_irs, after.z_post):
            return self._general(fit=True) or ("software",)
        return ()

    def of_literature(self, before: Fingerprint, after: Fingerprint) -> tuple[str, ...]:
        """Why the candidates or their redshifts changed; empty if they did not."""
        if before.literature == after.literature:
            return ()
        # With the same tables and files, only the rules for matching can have changed.
        return (() if self._evidence else self._general(fit=False)) or ("literature",)

    def of_verdict(self, before: Fingerprint, after: Fingerprint) -> tuple[str, ...]:
        """Why the status, the counterpart or the choice of redshift changed."""
        causes = self.of_fit(before, after) + self.of_literature(before, after)
        causes += ("review",) * (before.review != after.review)
        causes += ("selection",) * (
            self._old.is_doubtful(after.id) != self._new.is_doubtful(after.id)
        )
        unexplained = "literature" if self._evidence else "software"
        return tuple(dict.fromkeys(causes)) or self._general(fit=True) or (unexplained,)

    def of_redshift(self, before: Fingerprint, after: Fingerprint) -> tuple[str, ...]:
        """Why z_final moved. While its origin stays the same, only that origin can move it."""
        causes: tuple[str, ...] = ()
        if before.z_source == after.z_source == "zNED" and before.counterpart == after.counterpart:
            causes = self.of_literature(before, after)
        elif before.z_source == after.z_source and after.z_source in ("zIRS", "zIRSpost"):
            causes = self.of_fit(before, after)
        return causes or self.of_verdict(before, after)

    def of_label(self, before: Fingerprint, after: Fingerprint) -> tuple[str, ...]:
        """Why the name or the position changed, which come with the spectrum."""
        if before.observations != after.observations:
            return self.of_membership(before, after)
        return ("input",) if self._inputs else self._general(fit=False) or ("software",)

    def of_class(self, before: Fingerprint, after: Fingerprint) -> tuple[str, ...]:
        """Why the observables changed, which follow from the spectrum and z_final alone."""
        if before.z_final != after.z_final:
            return self.of_redshift(before, after)
        if before.spectrum != after.spectrum:
            return self.of_membership(before, after)
        return self._general(fit=False) or ("software",)
