"""No command replaces one of its inputs."""

import shutil

import pytest

from support.commands import ideos, small_project, tree


@pytest.mark.parametrize(
    ("command", "column"), [("measure", "z_from"), ("redshift", "p_post_outlier")]
)
def test_an_output_is_never_an_input(tmp_path, command, column):
    project = small_project(tmp_path, 1, '[inputs]\nliterature = ["known.csv"]')
    (project / "known.csv").write_text(f"id,z,{column}\n1000_0,0.05,x\n")
    file = next((project / "spectra").iterdir())
    (project / "sources.csv").write_text(f"id,file,{column}\na,spectra/{file.name},x\n")
    (project / "link.csv").hardlink_to(project / "sources.csv")
    (project / "spectra/notes.csv").write_text(f"id,flags,{column}\na,b,c\n")
    (project / "decisions").mkdir()
    (project / "decisions/a.csv").write_text(f"id,reviewer,z,{column}\n1000_0,A,0.05,x\n")
    before = tree(project)
    for given, outputs in {
        "sources.csv": ("sources.csv", "link.csv", f"spectra/{file.name}"),
        ".": ("known.csv", "decisions/a.csv", "spectra/notes.csv", f"spectra/{file.name}"),
    }.items():
        for output in outputs:
            refusal = ideos(command, project / given, "--output", project / output, status=2)
            assert "one of the inputs" in refusal.stderr
    assert tree(project) == before
    for suffix in ("csv", "fits", "vot", "ecsv") * 2:
        ideos(command, project, "--output", project / f"spectra/out.{suffix}")


def test_a_build_does_not_replace_the_draft_that_holds_its_inputs(tmp_path):
    ideos("build", small_project(tmp_path, 1), "--out", tmp_path / "site")
    (tmp_path / "sources.csv").write_text("id,file\na,site/releases/draft/spectra/1000_0.fits\n")
    refusal = ideos("build", tmp_path / "sources.csv", "--out", tmp_path / "site", status=1)
    assert "a build replaces it" in refusal.stderr
    shutil.copytree(tmp_path / "site/releases/draft/spectra", tmp_path / "copy")
    ideos("build", tmp_path / "copy", "--out", tmp_path / "site")
