"""Files that hold an order or a band each, and tell only by their names that they go together."""

import re
from pathlib import PurePosixPath

from ideos.pipeline.core.instrument import IRS, MIRI_MRS
from ideos.pipeline.inputs.records import Header

_GRATING = r"(?:short|medium|med|long)"
_PART_NAMES = {
    IRS.name: r"[sl]l[123]?",
    MIRI_MRS.name: (
        rf"(?:ch(?:an(?:nel)?)?|band)[ _-]?[1-4](?:[ _-]?[abc]|{_GRATING})?"
        rf"|[1-4](?:[abc]|[ _-]?{_GRATING})|{_GRATING}+"
    ),
}


def shared_name(header: Header) -> str | None:
    """The file's folder and stem without the name of its order or band; None if it has none.

    ``a/vv114_ch1_short.fits`` and ``a/vv114_ch2_long.fits`` share ``a/vv114``.
    """
    if header.instrument not in _PART_NAMES:
        return None
    part = re.compile(rf"(?<![a-z0-9])(?:{_PART_NAMES[header.instrument]})(?![a-z0-9])", re.I)
    found = part.findall(header.id)
    if not found:
        return None
    if header.instrument == IRS.name:
        modules = {name[:2].upper() for name in found}
        if modules != {name[:2] for name in header.segments} or len(modules) > 1:
            return None
    # The last only: an earlier "1a" may be a part of the galaxy's name.
    last = [*part.finditer(header.id)][-1]
    rest = header.id[: last.start()] + header.id[last.end() :]
    rest = part.sub(lambda name: name[0] if name[0][0].isdigit() else "", rest)
    stem = re.sub(r"([ _.-])[ _.-]+", r"\1", rest).strip(" _.-")
    shared = PurePosixPath(header.file).parent / stem
    return shared.as_posix() if shared.name else header.instrument
