"""Asking SIMBAD through astroquery: thousands of positions in one uploaded table."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvo
import requests
from astropy.table import Table
from astroquery.simbad import SimbadClass

from ideos.pipeline.core.sky import separation
from ideos.pipeline.counterparts.simbad.options import SimbadOptions
from ideos.pipeline.counterparts.simbad.table import RADIUS, Position, SimbadObject

BATCH = 5000  # positions in one query; SIMBAD takes 200,000, but a failure would lose them all

# The outer join from the upload gives every position a row, which tells an empty field from a
# reply that was cut short.
_QUERY = f"""
SELECT fields.number, main_id, basic.ra, basic.dec, basic.otype, otypedef.path, rvz_redshift,
       plx_value, plx_err, ids.ids
FROM TAP_UPLOAD.fields AS fields
LEFT JOIN basic ON 1 = CONTAINS(
    POINT('ICRS', basic.ra, basic.dec),
    CIRCLE('ICRS', fields.field_ra, fields.field_dec, {RADIUS / 3600:.7f}))
LEFT JOIN otypedef ON basic.otype = otypedef.otype
LEFT JOIN ids ON basic.oid = ids.oidref
"""
_COLUMNS = (
    *("number", "main_id", "ra", "dec", "otype", "path"),
    *("rvz_redshift", "plx_value", "plx_err", "ids"),
)


Fields = dict[Position, tuple[SimbadObject, ...]]


class _Session(requests.Session):
    """pyvo sets no timeout, and would wait for ever."""

    timeout: float

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        return super().send(request, **options | {"timeout": self.timeout})


class _Simbad(SimbadClass):
    """astroquery at any address, where by itself it takes only the host names of its mirrors."""

    def __init__(self, options: SimbadOptions) -> None:
        super().__init__()
        session = _Session()
        session.timeout, session.headers = options.timeout, self._session.headers
        self._own_tap = pyvo.dal.TAPService(options.url.rstrip("/"), session=session)

    @property
    def tap(self) -> pyvo.dal.TAPService:
        return self._own_tap


def ask_simbad(positions: Sequence[Position], options: SimbadOptions) -> tuple[Fields, str | None]:
    """The objects around the positions that were answered in full, and why any were not."""
    service, answers = _Simbad(options), Fields()
    for first in range(0, len(positions), BATCH):
        try:
            answers |= _ask(service, positions[first : first + BATCH])
        except Exception as error:  # pyvo lets those of requests, urllib3 and astropy through
            return answers, " ".join(str(error).split())[:300].rstrip(".") or type(error).__name__
    return answers, None


def _ask(service: _Simbad, positions: Sequence[Position]) -> Fields:
    ra, dec = np.transpose(positions)
    upload = Table({"number": np.arange(len(ra), dtype="i4"), "field_ra": ra, "field_dec": dec})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", pyvo.dal.DALOverflowWarning)
        reply = service.query_tap(_QUERY, maxrec=service.hardlimit, fields=upload)
    if len(reply) >= service.hardlimit:
        raise ValueError(f"the reply stops at the limit of {service.hardlimit} rows")
    return _parse(reply, positions)


def _parse(reply: Table, positions: Sequence[Position]) -> Fields:
    found: Fields = {}
    if lacking := [name for name in _COLUMNS if name not in reply.colnames]:
        raise ValueError(f"the reply has no column {lacking[0]}")
    for row in zip(*(reply[name].tolist() for name in _COLUMNS), strict=True):
        number, main_id, ra, dec, otype, path, z, parallax, error, ids = row
        objects = found.setdefault(positions[number], ())
        if not main_id:
            continue
        field_ra, field_dec = positions[number]
        if not separation(field_ra, field_dec, ra, dec) < 2 * RADIUS:
            raise ValueError(f"{main_id} is not near the position that it is given for")
        names = tuple(" ".join(name.split()) for name in (ids or "").split("|") if name.strip())
        main_id, otype, path = (" ".join((text or "").split()) for text in (main_id, otype, path))
        one = SimbadObject(main_id, ra, dec, otype, path, z, parallax, error, names)
        found[positions[number]] = (*objects, one)
    if missing := len(set(positions)) - len(found):
        raise ValueError(f"the reply leaves out {missing} of {len(positions)} positions")
    return found
