"""How large an input may be, and reading that stops at those sizes."""

import gzip
import io
import stat
import zlib
from pathlib import Path

from ideos.pipeline.core.errors import InputError

MEGABYTE = 1_000_000
SPECTRUM_BYTES = 20 * MEGABYTE
SPECTRUM_ROWS = 50_000
TABLE_BYTES = 200 * MEGABYTE
TABLE_ROWS = 2_000_000
CELLS_PER_ROW = 50
TABLES_PER_FILE = 100
ARCHIVE_MEMBERS = 100_000
ARCHIVE_BYTES = 10_000 * MEGABYTE


def read_file(path: Path, *, limit: int) -> bytes:
    """The bytes of an ordinary, non-empty file of at most ``limit`` bytes."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(path, "expected a file, got a folder or a device")
        check_size(status.st_size, path, limit=limit)
        with path.open("rb", buffering=0) as file:
            data = file.read()
    except FileNotFoundError:
        raise InputError(path, "no such file") from None
    except OSError as error:
        raise InputError(path, f"cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise InputError(path, "not a possible file name") from error
    if not data:
        raise InputError(path, "the file is empty")
    return data


def unpack(data: bytes, file: object, *, limit: int) -> bytes:
    """``data`` without its gzip compression, if any; at most ``limit`` bytes are unpacked."""
    for _ in range(2):  # Some web servers compress a compressed download again.
        if not data.startswith(b"\x1f\x8b"):
            break
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
                data = stream.read(limit + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(file, "the gzip file is truncated or damaged") from error
        if len(data) > limit:
            raise InputError(file, f"unpacks to more than the limit of {limit // MEGABYTE} MB")
    return data


def check_size(size: int, file: object, *, limit: int) -> None:
    """Refuse a file of more than ``limit`` bytes."""
    if size > limit:
        cause = f"the file is {size / MEGABYTE:.1f} MB; the limit is {limit // MEGABYTE} MB"
        raise InputError(file, cause)


def check_rows(count: int, file: object, *, limit: int) -> None:
    """Refuse a table of more than ``limit`` rows."""
    if count > limit:
        raise InputError(file, f"has {count:,} rows; the limit is {limit:,}")


def check_cells(count: int, file: object, *, max_rows: int) -> None:
    """Refuse a table that is both long and very wide."""
    if count > CELLS_PER_ROW * max_rows:
        raise InputError(file, f"has {count:,} cells; the limit is {CELLS_PER_ROW * max_rows:,}")
