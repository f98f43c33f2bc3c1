"""The parts of a build that need neither Node nor a browser."""

import re

import numpy as np
import pytest
import scipy.constants
import scipy.special

from ffwidgets.cli import main
from ffwidgets.site import parts, tools
from ffwidgets.site.browser import stand_ins
from ffwidgets.site.notebook import files_named
from ffwidgets.site.pages import with_site_links
from ffwidgets.site.prose import Prose


def test_what_is_missing_is_named_and_nothing_is_written(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(tools, "find_spec", lambda name: None)
    assert main(["site", str(tmp_path / "course")]) == 1
    error = capsys.readouterr().err
    assert "Node.js" in error
    assert 'pip install ".[site]"' in error
    assert not (tmp_path / "course").exists()


def test_every_part_is_pinned_by_hash_and_by_no_address():
    assert all(re.fullmatch("[0-9a-f]{64}", part.sha256) for part in parts.PARTS.values())
    assert "://" not in (tools.HERE / "parts.json").read_text("utf-8")


def test_a_download_with_another_hash_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("FFWIDGETS_CACHE", str(tmp_path))
    monkeypatch.setattr(parts, "find_program", str)
    monkeypatch.setattr(parts, "run", lambda *_, folder: (folder / "pyodide.tgz").write_bytes(b"other"))
    with pytest.raises(ValueError, match=r"pyodide .* pinned hash"):
        parts.download(print)
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_only_files_inside_the_lessons_folder_are_found(tmp_path):
    folder = tmp_path / "lessons"
    (folder / "data").mkdir(parents=True)
    for name in ("../key.json", ".hidden.txt", "data/a b.csv", "data/c.csv", "my plot.png", "other.csv"):
        (folder / name).touch()
    (folder / "helper.py").write_text("FILE = 'data/c.csv'")
    text = f"""import helper
        read("data/a b.csv"), read('../key.json'), read("{tmp_path}/key.json"), read(".hidden.txt")
        ![A plot](my%20plot.png) and other.csv, in passing"""
    assert set(files_named(folder, text)) == {"helper.py", "data/a b.csv", "data/c.csv", "my plot.png"}


@pytest.mark.parametrize(
    ("link", "wanted"),
    [
        ("../notebooks/01_curve.ipynb#top", '<a href="01_curve.html#top">go</a>'),
        ("../docs/solver.md", '<a href="manual-solver.html">go</a>'),
        ("https://example.org/a.ipynb", '<a href="https://example.org/a.ipynb">go</a>'),
        ("../tests/test_solver.py", "go"),
    ],
)
def test_links_lead_to_pages_or_become_text(link, wanted):
    assert with_site_links(f'<a href="{link}">go</a>', {"01_curve.html", "manual-solver.html"}) == wanted


def test_headings_get_the_anchors_that_github_gives():
    prose = Prose()
    html = prose.with_anchors(prose.render("## The `fit`'s model\n\n## Again\n\n## Again"), {})
    assert re.findall('id="(.*?)"', html) == ["the-fits-model", "again", "again-1"]


def test_no_heading_takes_an_id_that_the_page_itself_uses():
    used, prose = re.findall(' id="(.*?)"', (tools.HERE / "page.html").read_text("utf-8")), Prose()
    source = "".join(f"## {name.title()}\n\n" for name in [*used, "???"])
    given = re.findall('id="(.+?)"', prose.with_anchors(prose.render(source), {}))
    assert len({*given} - {*used}) == len(used) + 1


def test_the_stand_in_for_scipy_agrees_with_it():
    assert {name: getattr(scipy.constants, name) for name in stand_ins.CONSTANTS} == stand_ins.CONSTANTS
    z = np.concatenate([np.linspace(-0.3678, 0, 500), np.logspace(-30, 300, 500)])
    np.testing.assert_allclose(stand_ins.lambertw(z), scipy.special.lambertw(z), rtol=1e-13)
    assert np.isnan(stand_ins.lambertw(-1))


def test_a_number_stays_with_its_unit_except_in_code():
    html = Prose().render("I₀ at 25 °C, in 3 Volumes, `5 V`")
    assert html == "<p>I<sub>0</sub> at 25&nbsp;°C, in 3 Volumes, <code>5 V</code></p>\n"
