import numpy as np
import pytest

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.inputs.readers import read_observation
from support.spectrum_files import FORMATS, continuum, read_text, saved_as, table_text, unit_flags

MICRONS = np.geomspace(5.3, 37, 60)
JY = continuum(MICRONS)
HZ = 2.99792458e14 / MICRONS
W_M2 = JY * 1e-26 * HZ
FLAM = W_M2 * 1e3 / (MICRONS * 1e4)


def assert_original(found, *, error=None):
    np.testing.assert_allclose(found.spectrum.wavelength, MICRONS, rtol=1e-6)
    np.testing.assert_allclose(found.spectrum.flux, JY, rtol=1e-6)
    if error is not None:
        np.testing.assert_allclose(found.spectrum.error, error, rtol=1e-6)
    assert unit_flags(found) == ()


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Frequency (GHz)", HZ / 1e9),
        ("freq_thz", HZ / 1e12),
        ("ν [Hz]", HZ),
        ("frequency", HZ / 1e9),
        ("spectral_axis (MHz)", HZ / 1e6),
        ("wavenumber", 1e4 / MICRONS),
        ("wavenumber_cm-1", 1e4 / MICRONS),
        ("Wave number (cm⁻¹)", 1e4 / MICRONS),
        ("wn [1/m]", 1e6 / MICRONS),
        ("spectral axis (eV)", 1.239841984 / MICRONS),
        ("wavelength (m)", MICRONS / 1e6),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_axes(heading, values):
    assert_original(read_text(table_text({heading: values, "flux_jy": JY})))


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("nuFnu (W/m2)", W_M2),
        ("νFν [erg s⁻¹ cm⁻²]", W_M2 * 1e3),
        ("lambda*F_lambda (10^-14 W m^-2)", W_M2 * 1e14),
        ("nu_Fnu (Jy Hz)", JY * HZ),
        ("flux (FLAM)", FLAM),
        ("flam (1e-17 ergs/s/cm^2/Ang)", FLAM * 1e17),
        ("FLUX (ERG/S/CM2/A)", FLAM),
        ("flux (10**-20 erg cm**-2 s**-1 Å**-1)", FLAM * 1e20),
        (r"$F_\lambda$ (W m$^{-2}$ $\mu$m$^{-1}$)", W_M2 / MICRONS),
        ("flux (W/(m2 um))", W_M2 / MICRONS),
        ("flux (10-13W.m-2.um-1)", W_M2 / MICRONS * 1e13),
        ("flux_W_cm2_micron", W_M2 / MICRONS / 1e4),
        ("flux (W/m2/Hz)", JY * 1e-26),
        ("flux (PHOTLAM)", FLAM / (6.62607015e-27 * HZ)),
        ("flux (MJy)", JY / 1e6),
        ("flux (1e-3 Jy)", JY * 1e3),
        ("flux (mag(AB))", 8.9 - 2.5 * np.log10(JY)),
        ("flux (STmag)", -21.1 - 2.5 * np.log10(FLAM)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_fluxes(heading, values):
    assert_original(read_text(table_text({"wavelength": MICRONS, heading: values})))


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("flux (W/m2/um/sr)", W_M2 / MICRONS),
        ("flux (erg s-1 cm-2 A-1 arcsec-2)", FLAM),
        ("nuInu (W/m2/sr)", W_M2),
        ("nuFnu (arbitrary)", W_M2),
        ("flam (normalised)", FLAM),
        ("flux (MJy/sr)", JY),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_relative_flux_still_has_the_shape_of_f_nu(heading, values):
    found = read_text(table_text({"wavelength": MICRONS, heading: values, "error": values / 10}))
    ratio = found.spectrum.flux / JY
    np.testing.assert_allclose(ratio, ratio[0])
    np.testing.assert_allclose(found.spectrum.error, found.spectrum.flux / 10)
    assert unit_flags(found) == ("flux_unit_unknown",)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("variance", (JY * 50) ** 2),
        ("flux_var (Jy^2)", (JY / 20) ** 2),
        ("ivar", (JY * 50) ** -2),
        ("inverse variance (1/Jy2)", (JY / 20) ** -2),
        ("error (µJy²)", (JY * 5e4) ** 2),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_variances(heading, values):
    text = table_text({"wavelength": MICRONS, "flux_mjy": JY * 1e3, heading: values})
    assert_original(read_text(text), error=JY / 20)


def test_a_pixel_with_no_weight_is_dropped():
    text = table_text({"wavelength": MICRONS, "flux": JY, "ivar": np.arange(60.0)})
    assert read_text(text).spectrum.wavelength.tolist() == MICRONS[1:].tolist()


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_converts(kind):
    columns = {"frequency": HZ / 1e9, "flux": FLAM, "uncertainty": (FLAM / 20) ** -2}
    flam = "erg / (s cm2 Angstrom)"
    units = {"frequency": "GHz", "flux": flam, "uncertainty": "s2 cm4 Angstrom2 / erg2"}
    assert_original(read_observation(saved_as(kind, columns, units=units), "a"), error=JY / 20)


@pytest.mark.parametrize(
    ("headings", "cause"),
    [
        ("wavelength,nuFnu", "νFν needs its unit"),
        ("wavelength,nuFnu (Jy)", "νFν needs its unit"),
        ("wavelength,flux (erg/s/Hz)", "got 'erg/s/Hz'"),
        ("wavelength,flux (MJy)", "megajansky"),
        ("frequency (um),flux", "a unit of frequency"),
        ("frequency (GHz),flux", "check the unit"),
    ],
)
def test_a_wrong_unit_is_caught(headings, cause):
    with pytest.raises(InputError, match=cause):
        read_text(f"{headings}\n" + table_text({"a": MICRONS, "b": JY}, heading=False))
