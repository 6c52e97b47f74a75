"""CASSIS VO archives: a tar file with a FITS table for each order, read in memory."""

import io
import tarfile
from collections.abc import Sequence
from itertools import islice

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.pixels import join_orders
from ideos.pipeline.inputs.readers.fits_header import read_primary_header
from ideos.pipeline.inputs.readers.keywords import extraction_named
from ideos.pipeline.inputs.readers.observation import Reading, UnusableError
from ideos.pipeline.inputs.readers.tabular import read_tabular
from ideos.pipeline.tables.typed import is_fits

_UNPACK = "unpack it, or name it .tar or .tar.gz and keep it out of other archives"
_MOST_MEMBERS = 100


def is_tar(data: bytes) -> bool:
    """Whether the (uncompressed) bytes are a tar archive."""
    return data[257:262] == b"ustar"


def is_vo_observation(members: Sequence[bytes]) -> bool:
    """Whether the files of an archive are the orders of one CASSIS observation, and no other."""
    try:
        headers = [read_primary_header(data, "")[0] for data in members]
    except InputError:
        return False
    observations = {(header.get("AORKEY"), header.get("POINTING")) for header in headers}
    return len(observations) == 1 and all(
        "CASVE" in header and header.get("NAXIS") != "2" for header in headers
    )


def read_cassis_vo(data: bytes, file: str) -> Reading:
    """The orders of the one observation in the archive."""
    orders, identities, fields = {}, set(), {}
    for name, content in _fits_members(data, file):
        try:
            if read_primary_header(content, name)[0].get("NAXIS") == "2":
                raise UnusableError(file, f"not a CASSIS VO archive; {_UNPACK}")
            reading = read_tabular(content, name)
        except UnusableError as error:
            raise UnusableError(file, error.cause, error.reason) from error
        except InputError as error:
            raise InputError(file, f"{name}: {error.cause}") from error
        segment = reading.spectrum.segment
        if reading.format != "cassis_vo" or segment is None:
            raise UnusableError(file, f"{name} is not one order of a CASSIS spectrum; {_UNPACK}")
        fields = dict(reading.fields)
        identities.add((fields["id"], fields["extraction"]))
        if len(identities) > 1 or SEGMENTS[segment[0]].name in orders:
            raise UnusableError(file, f"the archive holds more than one spectrum; {_UNPACK}")
        orders[SEGMENTS[segment[0]].name] = reading.spectrum
    if not orders:
        raise UnusableError(file, f"the archive holds no FITS tables; {_UNPACK}")
    fields["extraction"] = fields["extraction"] or extraction_named(file)
    return Reading("cassis_vo", join_orders(orders), fields, IRS)


def _fits_members(data: bytes, file: str) -> list[tuple[str, bytes]]:
    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            members = list(islice(archive, _MOST_MEMBERS + 1))
    except (tarfile.TarError, ValueError) as error:
        raise InputError(file, "the tar archive is truncated or damaged") from error
    if len(members) > _MOST_MEMBERS:
        cause = f"holds more than the limit of {_MOST_MEMBERS} files; {_UNPACK}"
        raise InputError(file, cause)
    # tarfile takes a cut between two members for the end; a whole archive ends in empty blocks.
    if len(data) % tarfile.BLOCKSIZE or any(data[-2 * tarfile.BLOCKSIZE :]):
        raise InputError(file, "the tar archive is truncated or damaged")
    found = []
    for member in members:
        name = member.name.rpartition("/")[2].encode(errors="replace").decode()
        content = data[member.offset_data : member.offset_data + member.size]
        if member.isfile() and not name.startswith("."):
            if is_fits(content):
                found.append((name, content))
            elif name.lower().endswith(".fits"):
                raise InputError(file, f"{name} in the archive is not a FITS file")
    return sorted(found)
