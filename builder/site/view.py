"""A release as its pages show it today: with the site's branding, and what was said of it since."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.store.history import ReleaseStatus
from ideos.builder.site.branding import Branding
from ideos.builder.site.theme import Theme


class Notice(NamedTuple):
    """A line across the top of a release's pages."""

    kind: str
    lead: str
    text: str


@dataclass(frozen=True, kw_only=True)
class View:
    """A release as it is to be shown.

    Attributes:
        info: With today's title, address and DOI.
        cited_title: The title that it was published under, which its citation keeps.
        explorable: False for pages of format 1, which have no Explore page to link to.
        guided: False for pages that were drawn without a guide.
    """

    info: ReleaseInfo
    theme: Theme
    cited_title: str
    notices: tuple[Notice, ...] = ()
    explorable: bool = True
    guided: bool = True

    @property
    def cited(self) -> ReleaseInfo:
        """The release as it is to be cited."""
        return replace(self.info, title=self.cited_title)

    @property
    def withdrawn(self) -> bool:
        """Whether the release is withdrawn."""
        return any(notice.kind == "withdrawn" for notice in self.notices)


def view_of(
    info: ReleaseInfo, status: ReleaseStatus | None, branding: Branding, theme: Theme
) -> View:
    """The view of a release; ``status`` is None for the draft, and for one not yet published."""
    shown = replace(
        info,
        title=branding.titles.get(info.version, info.title),
        site_url=branding.url or info.site_url,
        doi=status.doi if status else info.doi,
    )
    notices = []
    if status and (gone := status.withdrawn):
        notices.append(Notice("withdrawn", f"Withdrawn on {gone.date}.", gone.text))
    for note in status.notes if status else ():
        notices.append(Notice("erratum", f"Erratum, {note.date}.", note.text))
    return View(info=shown, theme=theme, cited_title=info.title, notices=tuple(notices))
