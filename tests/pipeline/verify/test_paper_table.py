"""The eleven rows of the paper's table.

The table prints neither the alternate NED redshifts, nor the visual ones, nor the peaks that did
not match. Where a row needs them, they are the simplest that its other columns imply.
"""

from dataclasses import replace

import pytest

from ideos.pipeline.fit.result import Peak
from ideos.pipeline.verify import verify
from support.assessed import eye, fit, literature

CLUSTER = replace(
    fit(0.98967, 0.1843),
    peaks=(Peak(0.98967, 0.118), Peak(1.013, 0.05), Peak(1.025, 0.045), Peak(1.04, 0.04)),
)

ROWS = {
    "[HB89] 2227-394": (
        (fit(0.36956, 0.8885), literature(3.438), eye()),
        (3.438, "zNED", 2, "UNCHALLENGED"),
    ),
    "5MUSES 027": (
        (fit(0.28916, 0.7234, peaks=(2.0, 1.16402)), literature((1.1677, "PHOT")), None),
        (1.16402, "zIRSalt", 3, "CONFIRMED"),
    ),
    "6dF J0218081-045845": (
        (fit(0.91357, 0.6098, peaks=(0.2, 0.70826)), literature(2.09593, 0.712), eye(0.71)),
        (0.712, "zNEDalt", 3, "VERIFIED"),
    ),
    "NGC 0720": (
        (fit(0.01562, 0.3429), literature(0.00582, 0.0058), eye()),
        (0.00582, "zNED", 2, "PROBABLE"),
    ),
    "PKS B1048-238": (
        (fit(0.20441, 0.0419), literature(0.03216), eye(0.204)),
        (0.20441, "zIRS", 3, "VERIFIED"),
    ),
    "SDSS J001342.44-002412.4": (
        (fit(0.15777, 0.27), literature(1.6505), eye(0.158)),
        (0.15777, "zIRS", 3, "VERIFIED"),
    ),
    "SDSS J160222.38+164353.7": (
        (fit(0.13825, 0.4244), literature((0.672, "SPEC?")), eye(0.138)),
        (0.13825, "zIRS", 3, "VERIFIED"),
    ),
    "SDSS J161511.06+550625.5": (
        (fit(1.45705, 0.695, peaks=(2.0, 0.47327)), literature((1.265, "IRS"), 0.475), None),
        (0.475, "zNEDalt", 3, "CONFIRMED"),
    ),
    "SMM J163554.2+661225": (
        (fit(2.52171, 0.0067), literature(2.515), None),
        (2.515, "zNED", 3, "CONFIRMED"),
    ),
    # Printed as 2.31497, zIRS, ROBUST, which section 8 does not give. This is what it does give.
    "SSTXFLS J171538.1+592540": (
        (fit(2.31497, 0.7605), literature((2.34, "IRS")), eye()),
        (2.34, "zNED", 1, "UNCERTAIN"),
    ),
    "SSTXFLS J172123.6+595617": (
        (CLUSTER, literature((1.0, "PHOT")), eye(1.01)),
        (1.01, "zIRSeye", 1, "UNCERTAIN"),
    ),
}


@pytest.mark.parametrize("name", ROWS)
def test_row(name):
    (redshift, known, review), expected = ROWS[name]
    verdict = verify(redshift, known, review=review, posterior=False)
    assert (verdict.z_final, verdict.z_source, verdict.qf, verdict.status) == expected


@pytest.mark.parametrize(
    ("name", "z_irs_alt"),
    [
        ("5MUSES 027", 1.16402),
        ("6dF J0218081-045845", 0.70826),
        ("SDSS J161511.06+550625.5", 0.47327),
    ],
)
def test_the_matching_peak_and_its_rank(name, z_irs_alt):
    redshift, known, review = ROWS[name][0]
    verdict = verify(redshift, known, review=review, posterior=False)
    assert (verdict.z_irs_alt, verdict.alt_rank) == (z_irs_alt, 3)
