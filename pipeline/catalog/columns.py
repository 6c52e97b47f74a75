"""The columns of every published table. Writers, the site and the manual all read this."""

import math
import re
from dataclasses import dataclass
from typing import Any, Literal

from ideos.pipeline.fit.kinds import KINDS
from ideos.pipeline.verify import STATUSES, Z_ORIGINS, Z_SOURCES

Value = str | int | float | None

# Control characters, line separators, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def one_line(text: str) -> str:
    """``text`` with unprintable characters turned to spaces, and none at either end."""
    return (text if text.isprintable() else _UNPRINTABLE.sub(" ", text)).strip()


@dataclass(frozen=True)
class Column:
    """One column.

    Attributes:
        ucd: Its meaning in the IVOA's UCD1+ vocabulary.
        format: For a float, the precision that every format holds, as a format specification.
    """

    name: str
    type: Literal["str", "int", "float"]
    ucd: str
    description: str
    format: str = ""
    unit: str | None = None

    def published(self, value: Any) -> Value:
        """``value`` as it is published: rounded, on one line, None if empty or not finite."""
        if value is None:
            return None
        if self.type == "str":
            return one_line(value) or None
        if self.type == "int":
            return int(value)
        # Adding zero turns -0.0 into 0.0.
        return float(format(value, self.format)) + 0.0 if math.isfinite(value) else None


@dataclass(frozen=True)
class Schema:
    """A table: the stem of its files, what it holds, and its columns."""

    name: str
    description: str
    columns: tuple[Column, ...]


MEASURED_Z = ".6f"
LITERATURE_Z = ".9f"
_PROBABILITY = ".4g"
_Z_ERROR = "stat.error;src.redshift"

# fmt: off
COLUMNS = (
    Column("name", "str", "meta.id", "Name of the counterpart, or else of the spectrum's target"),
    Column("id", "str", "meta.id;meta.main",
           "Source identifier, kept between releases; for CASSIS, AOR key and pointing"),
    Column("z_final", "float", "src.redshift;meta.main", "Adopted redshift", LITERATURE_Z),
    Column("z_source", "str", "meta.code;src.redshift",
           f"Which value z_final is, as the paper codes it: {', '.join(Z_SOURCES)}"),
    Column("qf", "int", "meta.code.qual;src.redshift",
           "Quality of z_final: 0 no redshift, 1 uncertain, 2 reliable, 3 very reliable"),
    Column("status", "str", "meta.code.status", f"Verification status: {', '.join(STATUSES)}"),
    Column("z_ned", "float", "src.redshift", "Default literature redshift, from NED or not",
           LITERATURE_Z),
    Column("z_type", "str", "meta.code;src.redshift",
           "Type of z_ned: SPEC, PHOT, IRS or UNKNOWN; a final ? marks it as doubtful"),
    Column("z_irs", "float", "src.redshift", "MCPL redshift: the highest peak of Q(z)", MEASURED_Z),
    Column("gamma", "float", "stat.fit.goodness",
           "Share of Q(z) in its highest peak, 0 to 1", ".4f"),
    Column("r_ratio", "float", "stat.fit.goodness;arith.ratio",
           "R, the ratio of the two highest peaks of Q(z)", ".5g"),
    Column("a_param", "float", "stat.fit.goodness",
           "Reliability of z_irs, A = gamma + log10(R)/2", ".4f"),
    Column("p_005", "float", "stat.probability",
           "Probability that z_irs is wrong by more than 0.005 (1+z)", _PROBABILITY),
    Column("p_05", "float", "stat.probability",
           "Probability that z_irs is wrong by more than 0.05 (1+z)", _PROBABILITY),
    Column("z_irs_alt", "float", "src.redshift",
           "Secondary peak of Q(z) that agrees with a literature or visual redshift", MEASURED_Z),
    Column("alt_rank", "int", "stat.rank", "Rank of z_irs_alt among the peaks; the highest is 1"),
    Column("ra", "float", "pos.eq.ra;meta.main",
           "Right ascension of the spectrum (J2000)", ".7f", "deg"),
    Column("dec", "float", "pos.eq.dec;meta.main",
           "Declination of the spectrum (J2000)", ".7f", "deg"),
    Column("z_final_err", "float", _Z_ERROR, "1-sigma error of z_final, where known", ".3g"),
    Column("z_irs_err", "float", _Z_ERROR,
           "1-sigma error of z_irs, if it is not an outlier", ".3g"),
    Column("z_post", "float", "src.redshift",
           "Posterior redshift, from the spectral features alone", MEASURED_Z),
    Column("z_post_err", "float", _Z_ERROR,
           "1-sigma error of z_post, if it is not an outlier", ".3g"),
    Column("p_post_outlier", "float", "stat.probability",
           "Probability that z_post is wrong by more than 0.005 (1+z)", _PROBABILITY),
    Column("p_random", "float", "stat.probability",
           "Probability that the match with the literature is by chance", _PROBABILITY),
    Column("snr", "float", "stat.snr", "Median signal-to-noise ratio per pixel", ".2f"),
    Column("segments", "str", "meta.code;instr.order", "Orders or bands used, separated by spaces"),
    Column("rule", "str", "meta.code", "Step of the verification that decided"),
    Column("flags", "str", "meta.code.error", "Warning flags, separated by spaces"),
    Column("z_origin", "str", "meta.ref;src.redshift",
           f"Where z_final came from: {', '.join(Z_ORIGINS)}"),
    Column("n_rogue", "int", "meta.number", "Isolated deviant pixels that the fit ignored"),
    Column("instrument", "str", "meta.id;instr",
           "Instrument of the spectrum: IRS, MIRI-LRS, MIRI-MRS, or R= and a resolving power"),
    Column("kind", "str", "src.class", f"What the spectrum alone is most like: {', '.join(KINDS)}"),
    Column("p_galactic", "float", "stat.probability",
           "Probability, from the spectrum alone, that it is not a galaxy", _PROBABILITY),
)
COLUMN = {column.name: column for column in COLUMNS}

CATALOG = Schema("catalog", "The redshift catalog, one row per source", COLUMNS)

FIT_COLUMNS = tuple(COLUMN[name] for name in (
    "z_irs", "z_irs_err", "gamma", "r_ratio", "a_param", "p_005", "p_05",
    "z_post", "z_post_err", "p_post_outlier", "snr",
))
KIND_COLUMNS = (COLUMN["kind"], COLUMN["p_galactic"])
REDSHIFTS = Schema("redshifts", "Redshifts measured from the spectra alone",
                   (COLUMN["id"], *FIT_COLUMNS, COLUMN["flags"], *KIND_COLUMNS))

_SOURCE = Column("id", "str", "meta.id.parent", "The source's id in the catalog")
_FILE = Column("file", "str", "meta.id;meta.file", "Input file, relative to the input folder")

LITERATURE = Schema("literature", "Literature redshifts of each source's counterpart", (
    _SOURCE,
    Column("z", "float", "src.redshift", "Redshift", LITERATURE_Z),
    Column("z_err", "float", _Z_ERROR, "Its published error", ".4g"),
    Column("z_type", "str", "meta.code;src.redshift",
           "SPEC, PHOT, IRS or UNKNOWN; a final ? marks it as doubtful"),
    Column("is_default", "int", "meta.code", "1 for the catalog's z_ned, 0 for an alternate"),
    Column("reference", "str", "meta.bib", "Where it was published"),
    Column("origin", "str", "meta.code", "Where it was read: NED, a file's header or a table"),
))

PEAKS = Schema("peaks", "Ranked peaks of Q(z) and of the posterior", (
    _SOURCE,
    Column("curve", "str", "meta.code", "q for Q(z), or posterior"),
    Column("rank", "int", "stat.rank", "Rank within the curve; the highest is 1"),
    Column("z", "float", "src.redshift", "Redshift of the peak", MEASURED_Z),
    Column("share", "float", "stat.probability", "Its share of the curve, 0 to 1", _PROBABILITY),
))

OBSERVATIONS = Schema("observations", "The input files that make up each source", (
    _SOURCE,
    Column("observation", "str", "meta.id;obs", "Identifier of the observation"),
    _FILE,
    Column("segments", "str", "meta.code;instr.order", "Its orders or bands, separated by spaces"),
    Column("extraction", "str", "meta.code", "CASSIS extraction: optimal or tapered"),
    Column("cassis_version", "str", "meta.version", "CASSIS version of the file"),
))

EXCLUSIONS = Schema("exclusions", "Inputs that were left out, and why", (
    _FILE,
    Column("observation", "str", "meta.id;obs", "Identifier of the observation, if it was read"),
    Column("segments", "str", "meta.code;instr.order",
           "The IRS orders that were dropped; missing if the whole file was"),
    Column("reason", "str", "meta.code", "Short code of the cause"),
    Column("detail", "str", "meta.note", "The cause in plain words"),
    Column("source", "str", "meta.id.parent", "Id of a source that was set aside as not a galaxy"),
    Column("name", "str", "meta.id", "Its name"),
    COLUMN["ra"], COLUMN["dec"],
    Column("programme", "int", "meta.id;obs.proposal", "Its Spitzer programme"),
    *KIND_COLUMNS,
))

SPECTRA = Schema("spectra", "Stitched spectra in the observed frame, one row per pixel", (
    _SOURCE,
    Column("wavelength", "float", "em.wl", "Observed wavelength", unit="um"),
    Column("flux", "float", "phot.flux.density;em.IR", "Flux density", unit="Jy"),
    Column("error", "float", "stat.error;phot.flux.density", "1-sigma error", unit="Jy"),
    Column("segment", "str", "instr.order", "IRS order of the pixel"),
))

QZ = Schema("qz", "Q(z) and the posterior, one row of arrays per source", (
    _SOURCE,
    Column("z", "float", "src.redshift", "Redshift, on a grid uniform in ln(1+z)"),
    Column("q", "float", "stat.likelihood", "Q(z): each peak's share, and zero between peaks"),
    Column("posterior", "float", "stat.probability", "Posterior per grid step; sums to 1"),
))

SIMULATED = Column("simulated", "str", "meta.note",
                   "Reads SIMULATED; present only in tables that hold simulated data")
# fmt: on

SIDE_TABLES = (LITERATURE, PEAKS, OBSERVATIONS, EXCLUSIONS)
ARRAY_TABLES = (SPECTRA, QZ)
