"""What a release may be called, and the date that it is given."""

import datetime
import os
import re
from collections.abc import Sequence

from ideos.builder.release.data.info import DRAFT, LATEST
from ideos.pipeline.core.errors import IdeosError

NEXT = "(next)"  # stands for the version after the last, and is no possible name

_NAME = re.compile(r"[A-Za-z0-9]([A-Za-z0-9._+-]{0,62}[A-Za-z0-9])?")
# The site's own names under releases/, and those that Windows keeps for devices.
_RESERVED = re.compile(
    rf"{DRAFT}|{LATEST}|.*\.(html|js|json)|(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE
)


def check_version(version: str) -> None:
    """Refuse a name that would not be a plain folder and address on every system."""
    if not _NAME.fullmatch(version) or ".." in version:
        raise IdeosError(
            "release version: expected up to 64 letters, digits and . _ + - that start and end"
            f" with a letter or digit, such as 1.0 or DR2, got {version!r}"
        )
    if _RESERVED.fullmatch(version):
        hint = "; leave out --release to build the draft" if version.lower() == DRAFT else ""
        raise IdeosError(f"release version: {version!r} is a reserved name{hint}")


def next_version(earlier: Sequence[str]) -> str:
    """The last of these with its last number raised, as 1.0 gives 1.1; at first, 1.0."""
    version, taken = earlier[-1] if earlier else "1.0", {name.lower() for name in earlier}
    while version.lower() in taken:
        parts = re.fullmatch(r"(.*?)(\d+)(\D*)", version)
        version = (
            f"{parts[1]}{int(parts[2]) + 1:0{len(parts[2])}}{parts[3]}" if parts else f"{version}.1"
        )
    check_version(version)
    return version


def build_date() -> datetime.date:
    """Today in UTC, or the day of ``SOURCE_DATE_EPOCH``."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not epoch:
        return datetime.datetime.now(datetime.UTC).date()
    try:
        return datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date()
    except (ValueError, OverflowError, OSError):
        raise IdeosError(
            f"SOURCE_DATE_EPOCH: expected whole seconds since 1970, got {epoch!r}"
        ) from None
