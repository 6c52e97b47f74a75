import pytest

from ideos.builder.site.theme import load_theme
from ideos.pipeline.core.errors import InputError
from support.releases import contents
from support.website import catalogs, publish_site

HOME = '{% extends "built-in/home.html" %}{% block about %}<p>Our mergers</p>{% endblock %}'


@pytest.fixture
def templates(tmp_path):
    (tmp_path / "look").mkdir()
    return tmp_path / "look"


def test_a_new_look_leaves_earlier_releases_as_they_were(tmp_path, templates, manual_cache):
    old, new = catalogs()
    site = publish_site(tmp_path / "site", "1.0", old, cache=manual_cache)
    before = contents(site / "assets"), contents(site / "releases/1.0")
    (templates / "home.html").write_text(HOME, encoding="utf-8-sig")
    (templates / "custom.css").write_text("h1 { color: teal }", encoding="utf-8-sig")
    (templates / "photo.jpg").write_bytes(b"photo")
    (tmp_path / "Ours.PNG").write_bytes(b"logo")
    theme = load_theme(logo=tmp_path / "Ours.PNG", templates=templates)
    publish_site(site, "2.0", new, theme=theme, cache=manual_cache, title="Mergers")

    home = (site / "index.html").read_text()
    assert home.startswith("<!doctype html>")
    assert "<p>Our mergers</p>" in home
    assert f'<img src="{theme.assets}/logo.png" alt=""><span>Mergers' in home
    assert (site / theme.assets / "site.css").read_text().endswith("\nh1 { color: teal }")
    assert (site / theme.assets / "photo.jpg").read_bytes() == b"photo"
    assert contents(site / "assets").items() > before[0].items()
    assert contents(site / "releases/1.0") == before[1]
    assert len(list(site.rglob("bokeh.min.js"))) == 1


def test_the_digest_follows_the_templates(templates):
    plain = load_theme(templates=templates)
    (templates / "home.html").write_text(HOME)
    changed = load_theme(templates=templates)
    assert changed.digest != plain.digest
    assert changed.assets == plain.assets


@pytest.mark.parametrize("mistake", ["{% if %}", "{{ nonsense.x }}", '{% include "gone.html" %}'])
def test_a_broken_template_is_named_with_its_line(tmp_path, templates, mistake):
    (templates / "source.html").write_text(f"<p>\n{mistake}")
    with pytest.raises(InputError, match=r"source\.html: line 2: "):
        publish_site(tmp_path / "site", None, catalogs()[0], theme=load_theme(templates=templates))


@pytest.mark.parametrize(
    ("key", "name", "cause"),
    [
        ("logo", "logo.pdf", "expected a logo ending in"),
        ("logo", "gone.png", "cannot be read"),
        ("templates", "gone", "expected a folder"),
    ],
)
def test_a_bad_logo_or_folder_is_refused(tmp_path, key, name, cause):
    with pytest.raises(InputError, match=f"{name}: {cause}"):
        load_theme(**{key: tmp_path / name})
