import numpy as np
import pytest
from astropy.table import Table
from hypothesis import given
from hypothesis import strategies as st

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.inputs.readers import read_observation
from support.spectrum_files import (
    NAMES,
    continuum,
    read_text,
    smooth_orders,
    table_text,
    unit_flags,
)

WAVELENGTH = np.geomspace(5.3, 37, 60)
FLUX = continuum(WAVELENGTH)
ERROR = FLUX / 20
PLAIN = {"wavelength": WAVELENGTH, "flux": FLUX, "error": ERROR}


def assert_original(spectrum):
    np.testing.assert_allclose(spectrum.wavelength, WAVELENGTH, rtol=1e-6)
    np.testing.assert_allclose(spectrum.flux, FLUX, rtol=1e-6)
    np.testing.assert_allclose(spectrum.error, ERROR, rtol=1e-6)


@pytest.mark.parametrize(
    ("headings", "factors"),
    [
        ("wavelength_um,flux_jy,error_jy", (1, 1, 1)),
        ("Wavelength (µm),Flux [mJy],Flux error", (1, 1e3, 1e3)),
        ("LAMBDA_NM,FLUX_MJY,E_FLUX_UJY", (1e3, 1e3, 1e6)),
        ("λ (Å),F_nu (µJy),sigma", (1e4, 1e6, 1e6)),
        ("wave/angstrom,flux density/mJy,uncertainty/Jy", (1e4, 1e3, 1)),
        ("wave,flux,err\nmicron,mJy,mJy", (1, 1e3, 1e3)),
        ("wave,flux_jy,err", (1e4, 1, 1)),
        ("wave,flux_mjy,flux_jy_err", (1, 1e3, 1)),
        ("# wave,flux,err\n# nm,mJy,mJy", (1e3, 1e3, 1e3)),
        ("wave,flam (W/m2/um),err", (1, *[2.99792458e-12 / WAVELENGTH**2] * 2)),
    ],
)
def test_names_and_units(headings, factors):
    scaled = {name: PLAIN[name] * factor for name, factor in zip(PLAIN, factors, strict=True)}
    found = read_text(f"{headings}\n{table_text(scaled, heading=False)}")
    assert_original(found.spectrum)
    assert (found.header.id, unit_flags(found)) == ("galaxy", ())


@pytest.mark.parametrize("separator", [",", "\t", " ", ";"])
@pytest.mark.parametrize("top", ["", "# the flux of a galaxy\n", "# wavelength flux error\n"])
def test_bare_numbers(separator, top):
    found = read_text(top + table_text(PLAIN, separator=separator, heading=False))
    assert_original(found.spectrum)
    assert unit_flags(found) == ("flux_unit_unknown",)


@pytest.mark.parametrize(
    "top",
    ["Wavelength (um)  Flux density (Jy)  Error", "; wave flux_jy err", "wave flux err # all"],
)
def test_headings_above_aligned_columns(top):
    rows = table_text(PLAIN, separator="  ", heading=False).replace("\n", " # noisy\n", 1)
    assert_original(read_text(f"{top}\n{rows}").spectrum)


@pytest.mark.filterwarnings("ignore:The unit 'Angstrom'")
@pytest.mark.parametrize("kind", ["ascii.ecsv", "ascii.ipac", "votable", "fits"])
def test_formats_with_units(kind, tmp_path):
    columns = [WAVELENGTH * 1e4, FLUX * 1e3, ERROR * 1e6]
    Table(columns, names=list(PLAIN), units=["AA", "mJy", "uJy"]).write(tmp_path / "t", format=kind)
    assert_original(read_observation((tmp_path / "t").read_bytes(), "misnamed.csv").spectrum)


def test_one_row_of_arrays(tmp_path):
    Table({name: [values] for name, values in PLAIN.items()}).write(tmp_path / "t.fits")
    assert_original(read_observation((tmp_path / "t.fits").read_bytes(), "t.fits").spectrum)


@pytest.mark.parametrize(
    "labels",
    [
        {"segment": lambda s: s.name.lower()},
        {"strip": lambda s: s.strip},
        {"order": lambda s: s.order},
        {"order": lambda s: 10 - s.strip},
        {"module": lambda s: s.module, "order": lambda s: s.order},
        {"module": lambda s: s.module_code, "order": lambda s: float(s.order)},
    ],
)
def test_orders_in_any_numbering(labels):
    orders = smooth_orders(trimmed=False)
    columns = {name: [label(SEGMENTS[i]) for i in orders.segment] for name, label in labels.items()}
    found = read_text(table_text({"wave": orders.wavelength, "flux": orders.flux, **columns}))
    assert found.header.segments == NAMES
    assert found.spectrum.segment.tolist() == orders.segment.tolist()
    assert found.spectrum.error is None


def test_rows_without_data_are_dropped_and_bad_errors_mended():
    flux, error = FLUX.copy(), ERROR.copy()
    flux[[3, 4, 5]], error[[5, 20]] = (np.nan, -9999, 0), 0
    spectrum = read_text(table_text({**PLAIN, "flux": flux, "error": error})).spectrum
    assert spectrum.wavelength.tolist() == np.delete(WAVELENGTH, [3, 4, 5]).tolist()
    assert spectrum.error[17] == pytest.approx(ERROR[20], rel=0.01)


@pytest.mark.parametrize("columns", [("wavelength", "flux"), ("wavelength", "flux", "error")])
def test_orders_padded_with_zeros_were_not_observed(columns):
    flux = np.where(WAVELENGTH > 14, 0, FLUX)
    flux[3] = 0
    table = {**PLAIN, "flux": flux}
    found = read_text(table_text({name: table[name] for name in columns}))
    assert found.header.segments == ("SL2", "SL1")
    np.testing.assert_allclose(found.spectrum.flux, flux[WAVELENGTH <= 14])


def test_a_rest_frame_column_needs_its_redshift():
    text = table_text({"rest_wavelength": WAVELENGTH / 1.05, "flux": FLUX, "error": ERROR})
    assert_original(read_text(f"# Redshift: 0.05\n{text}").spectrum)
    for top in ("", "# Frame: observed\n"):
        with pytest.raises(InputError, match="# Redshift"):
            read_text(top + text)
    assert_original(read_text(table_text({"wave_rest": WAVELENGTH / 2, **PLAIN})).spectrum)


def test_four_bare_columns_are_refused_with_the_remedy():
    rows = table_text({**PLAIN, "order": [1] * len(FLUX)}, separator=" ", heading=False)
    with pytest.raises(InputError, match="add a first line such as 'wavelength flux error order'"):
        read_text(rows)
    assert_original(read_text(f"wavelength flux error order\n{rows}").spectrum)


def test_rest_frame_with_its_redshift():
    text = table_text({**PLAIN, "wavelength": WAVELENGTH / 1.5})
    assert_original(read_text(f"# Frame: rest\n# Redshift: 0.5\n{text}").spectrum)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table_text({**PLAIN, "wavelength": WAVELENGTH / 1.3}), "got 4.077–28.46 µm"),
        (table_text({**PLAIN, "wavelength": np.linspace(5500, 9000, 60)}), "have no unit"),
        (table_text({"wavelength_nm": WAVELENGTH, "flux": FLUX}), "check the unit"),
        (table_text({"wavelength (Hz)": WAVELENGTH, "flux": FLUX}), "check the unit"),
        (table_text({"wavelength (kg)": WAVELENGTH, "flux": FLUX}), "got 'kg'"),
        (table_text({"wavelength": WAVELENGTH, "flux (mag)": FLUX}), "got 'mag'"),
        (table_text({"wavelength": WAVELENGTH, "flam": FLUX}), "needs its unit"),
        (table_text({"rest_wavelength": WAVELENGTH, "flux": FLUX}), "the rest frame"),
        ("# rest-frame spectrum\n" + table_text(PLAIN), "rest frame"),
        (table_text({**PLAIN, "wavelength": np.linspace(15, 15.5, 60)}), "high-resolution"),
        (table_text({**PLAIN, "id": ["a", "b"] * 30}), "2 sources"),
        (table_text({**PLAIN, "flux": FLUX * np.nan}), "pixels with data, got 0"),
        (table_text({**PLAIN, "error": [1, 2] * 30}, heading=False), "no headings"),
        ("id,file\na,a.csv\n", "a source table"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(text, cause):
    with pytest.raises(InputError) as caught:
        read_text(text)
    assert cause in caught.value.cause


@given(st.integers(0, 2**32), st.sampled_from([("jy", 1), ("mjy", 1e3), ("ujy", 1e6)]))
def test_row_order_and_flux_unit_leave_no_trace(seed, unit):
    orders = smooth_orders(seed=seed, scales={"SL3": 1.2})

    def read(spectrum, name, factor):
        columns = {"wave": spectrum.wavelength, f"flux_{name}": spectrum.flux * factor}
        return read_text(table_text({**columns, "error": spectrum.error * factor})).spectrum

    first = read(orders, "jy", 1)
    second = read(orders.take(np.random.default_rng(seed).permutation(387)), *unit)
    assert first.segment.tolist() == second.segment.tolist()
    np.testing.assert_allclose(first.flux, second.flux, rtol=1e-12)
