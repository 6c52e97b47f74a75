import bz2
import gzip
import lzma

import pytest

from ideos.pipeline.core import limits
from ideos.pipeline.inputs import archives
from ideos.pipeline.inputs.listing import list_inputs, read_input
from ideos.pipeline.sample.merge import read_source
from ideos.pipeline.simulate.cassis_file import cassis_fits
from support.simulated import simulated_header
from support.spectrum_files import smooth_orders, tar_bytes, vo_members, zip_bytes

MEMBERS = {
    "./a/1.fits": cassis_fits(simulated_header("1_0"), smooth_orders()),
    "../2.tar.gz": gzip.compress(tar_bytes(vo_members(smooth_orders(), "2"))),
    "__MACOSX/a/._1.fits": b"litter",
    "empty.fits": b"",
    "inner.zip": zip_bytes({"a": b"a"}),
}
PACKERS = {
    "zip": zip_bytes,
    "tar": tar_bytes,
    "tar.gz": lambda members: gzip.compress(tar_bytes(members)),
    "tar.bz2": lambda members: bz2.compress(tar_bytes(members)),
    "tar.xz": lambda members: lzma.compress(tar_bytes(members), preset=0),
}


@pytest.mark.parametrize("suffix", PACKERS)
def test_an_archive_is_read_like_a_folder(suffix, tmp_path):
    path = tmp_path / f"all.{suffix}"
    path.write_bytes(PACKERS[suffix](MEMBERS))
    assert list_inputs(path) == list_inputs(tmp_path)
    first, second, empty, inner = map(read_input, list_inputs(path).files)
    assert (first.header.id, first.header.file) == ("1_0", f"all.{suffix}/a/1.fits")
    assert (second.header.id, second.header.file) == ("2_0", f"all.{suffix}/2.tar.gz")
    assert "empty" in empty.detail and "unpack it" in inner.detail
    assert list(tmp_path.iterdir()) == [path]


def test_a_vo_archive_is_one_file(tmp_path):
    (tmp_path / "vo.tar.gz").write_bytes(MEMBERS["../2.tar.gz"])
    assert [file.name for file in list_inputs(tmp_path).files] == ["vo.tar.gz"]


@pytest.mark.parametrize("suffix", ["zip", "tar", "tar.gz"])
def test_a_cut_archive_is_left_out_whole(suffix, tmp_path):
    content = PACKERS[suffix](MEMBERS)
    (tmp_path / f"all.{suffix}").write_bytes(content[: len(content) // 1024 * 512])
    listing = list_inputs(tmp_path)
    assert listing.files == () and "truncated" in listing.exclusions[0].detail


@pytest.mark.parametrize("suffix", ["zip", "tar.gz"])
@pytest.mark.parametrize(
    ("limit", "cause"), [("ARCHIVE_MEMBERS", "limit of 3 files"), ("ARCHIVE_BYTES", "unpacks to")]
)
def test_the_limits(suffix, limit, cause, tmp_path, monkeypatch):
    (tmp_path / f"all.{suffix}").write_bytes(PACKERS[suffix](MEMBERS))
    monkeypatch.setattr(limits, limit, 3)
    assert cause in list_inputs(tmp_path).exclusions[0].detail


def test_a_large_member_costs_only_itself(tmp_path):
    (tmp_path / "a.zip").write_bytes(zip_bytes({"cube": bytes(limits.SPECTRUM_BYTES + 1)}))
    assert "limit is 20 MB" in read_input(list_inputs(tmp_path).files[0]).detail


@pytest.mark.parametrize("suffix", ["zip", "tar.gz"])
def test_an_archive_is_not_opened_again_for_each_member(suffix, tmp_path, monkeypatch):
    members = {f"{n * 7 % 50}.txt": b"%d" % n for n in range(50)}
    (tmp_path / f"all.{suffix}").write_bytes(PACKERS[suffix](members))
    files = list_inputs(tmp_path).files
    monkeypatch.setattr(archives, "_open", None)
    assert [file.read() for file in files] == list(members.values())


def test_a_row_may_name_a_member(tmp_path):
    (tmp_path / "all.zip").write_bytes(zip_bytes(MEMBERS))
    (tmp_path / "list.csv").write_text("id,file\na,all.zip/a/1.fits\nb,all.zip/lost.fits\n")
    listing = list_inputs(tmp_path / "list.csv")
    assert [read_input(file).header.file for file in listing.files] == ["all.zip/a/1.fits"]
    assert [(lost.id, lost.detail) for lost in listing.exclusions] == [("b", "no such file")]


def test_an_archive_of_one_source_is_a_spectrum(tmp_path):
    (tmp_path / "a.zip").write_bytes(zip_bytes(vo_members(smooth_orders())))
    assert len(read_source(tmp_path / "a.zip").segments) == 6
