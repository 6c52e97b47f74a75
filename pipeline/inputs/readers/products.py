"""The files of a download that are not spectra, named for what they are."""

import re
import zlib
from contextlib import suppress
from pathlib import PurePosixPath

HEAD_BYTES = 300_000

_CUBE = "a cube; extract a spectrum from it first"
_BY_SUFFIX = {
    "s3d": f"{_CUBE}, or use the x1d file beside it",
    "s2d": "a two-dimensional spectrum; use the x1d file beside it",
    "x1dints": "a time series of spectra; use their average, the x1d file",
    "i2d|segm": "an image",
    "uncal|rate|rateints|ramp|trapsfilled": "a raw detector exposure; use the x1d files",
    "cal|calints|crf|crfints|bsub": "a calibrated detector exposure; use the x1d files",
    "asn|pool": "the JWST pipeline's list of exposures",
    "cat": "the JWST pipeline's catalog of an image",
    "msa": "the layout of NIRSpec's shutters",
}
_BY_MODEL = {
    "IFUCubeModel": "s3d",
    "IFUImageModel": "cal",
    "SlitModel": "s2d",
    "MultiSlitModel": "cal",
}


def other_product(name: str, head: bytes) -> str | None:
    """What a file is, by its name and its first bytes, if it is a known product of another kind."""
    if head.startswith(b"\x1f\x8b"):
        with suppress(zlib.error):
            head = zlib.decompressobj(31).decompress(head, HEAD_BYTES)
    name, cards = PurePosixPath(name).name, _cards(head)
    if re.fullmatch(r"jw\d{5}.*\.(?:jpe?g|png)", name):
        return "a preview picture"
    if name.upper() == "MANIFEST.HTML":
        return "MAST's list of the download"
    names = [cards.get("FILENAME", ""), name] if cards.get("TELESCOP") == "JWST" else []
    names += [name] if re.match(r"jw\d{5}", name) else []
    suffixes = [found[1] for one in names if (found := re.search(r"_([a-z0-9]+)\.[a-z]", one))]
    for suffix in (*suffixes, _BY_MODEL.get(cards.get("DATAMODL", ""), "")):
        for pattern, words in _BY_SUFFIX.items():
            if re.fullmatch(pattern, suffix):
                return words
    depth = cards.get("NAXIS3", "")
    return _CUBE if depth.isdigit() and int(depth) > 10 else None


def _cards(head: bytes) -> dict[str, str]:
    """The first value of each keyword in the FITS headers that these bytes hold."""
    cards = (head[at : at + 80] for at in range(0, len(head) * head.startswith(b"SIMPLE"), 80))
    found = (parts for card in cards if (parts := re.match(rb"(\w+) *= *'?([\w.+-]*)", card)))
    return {parts[1].decode(): parts[2].decode() for parts in reversed(list(found))}
