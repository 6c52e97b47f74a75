"""From bytes to text."""

import codecs
import re

from ideos.pipeline.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE = "save its columns as a CSV or FITS table"
_IDL = f"an IDL save file; read it with scipy.io.readsav or IDL's RESTORE, and {_SAVE}"
_NOT_TEXT = (
    (b"PK\x03\x04", "a zip archive or a document; unpack it, or save it as CSV or .xlsx"),
    (b"\xd0\xcf\x11\xe0", "an old or locked Excel workbook; save it as CSV or .xlsx"),
    (b"SR\x00\x04", _IDL),
    (b"SR\x00\x06", _IDL),
    (b"\x89HDF", f"an HDF5 file; {_SAVE}"),
    (b"\x93NUMPY", f"a NumPy array; {_SAVE}"),
    (b"#ASDF", f"an ASDF file; {_SAVE}"),
    (b"PAR1", f"a Parquet file; {_SAVE}"),
    (b"MATLAB ", f"a MATLAB file; {_SAVE}"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"BZh9", "a bzip2 archive; unpack it"),
    (b"\xfd7zXZ", "an xz archive; unpack it"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u200e\u200f]")
_HTML = re.compile(r"<(!doctype\s+html|html|head|body|title|h1)[\s>]", re.IGNORECASE)
# What text in another code page looks like when taken for Windows-1252: unassigned bytes, runs
# of accented letters, and capitals or signs inside a word.
_SIGNS = "£¥³¹¼-¿ƒ†‡\u02c6\u02dc"
_NOT_WESTERN = re.compile(
    rf"\ufffd|[^\x00-\x7f]{{3}}|[a-z][À-ÞŠŽŒŸ{_SIGNS}]|[{_SIGNS}¦-¨¬¯‰\u201a\u2039\u203a][A-Za-z]"
)


def decode(data: bytes, file: object) -> tuple[str, bool]:
    """The text with ``\\n`` line ends, and whether its code page had to be assumed.

    Unicode is recognised; anything else is taken for Windows-1252.
    """
    for start, kind in _NOT_TEXT:
        if data.startswith(start):
            raise InputError(file, f"expected a table, got {kind}")
    encoding = _unicode_encoding(data)
    try:
        text, assumed = data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(file, f"the {encoding.upper()} text is cut or damaged") from error
        text, assumed = data.decode("cp1252", errors="replace"), True
    text = text.rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise InputError(file, "expected a table, got binary data of an unknown format")
    if not text.isascii():
        text = _INVISIBLE.sub("", text).replace("\xa0", " ")
    start_of_text = text[:2000].lstrip()
    if start_of_text.startswith("<") and _HTML.search(start_of_text):
        raise InputError(file, "this is a web page (HTML), not data; download the file again")
    if not text.strip():
        raise InputError(file, "the file is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), assumed


def looks_western(text: str) -> bool:
    """Whether text decoded as Windows-1252 reads as a Western European language would."""
    return _NOT_WESTERN.search(text) is None


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None
