"""A build never removes or replaces a file that it did not write."""

import shutil
from pathlib import Path

import pytest

from ffwidgets.site.folder import RECORD, write_site
from ffwidgets.site.runtime import read_tree


def held(folder):
    return {name: content for name, content in read_tree(folder).items() if name != RECORD}


def test_a_rebuild_clears_up_after_the_last_and_leaves_the_rest(tmp_path):
    write_site(tmp_path, {"index.html": b"1", "old/a.js": b"a", "shared/b.js": b"b", "edited.html": b"e"})
    (tmp_path / "CNAME").write_bytes(b"mine")
    (tmp_path / "shared" / "notes.txt").write_bytes(b"mine")
    (tmp_path / "edited.html").write_bytes(b"mine")
    write_site(tmp_path, {"index.html": b"2"})
    assert held(tmp_path) == {
        "index.html": b"2",
        **dict.fromkeys(["CNAME", "shared/notes.txt", "edited.html"], b"mine"),
    }
    assert not (tmp_path / "old").exists()


@pytest.mark.parametrize("in_the_way", ["index.html", "assets", "assets/a.js/inner"])
def test_nothing_is_written_if_a_file_of_the_users_is_in_the_way(tmp_path, in_the_way):
    (tmp_path / in_the_way).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / in_the_way).write_bytes(b"mine")
    with pytest.raises(ValueError, match="Nothing was written"):
        write_site(tmp_path, {"first.html": b"1", "index.html": b"2", "assets/a.js": b"a"})
    assert read_tree(tmp_path) == {in_the_way: b"mine"}


def test_a_users_file_with_the_same_content_is_never_claimed(tmp_path):
    (tmp_path / "week1.ipynb").write_bytes(b"same")
    write_site(tmp_path, {"week1.ipynb": b"same"})
    write_site(tmp_path, {})
    assert held(tmp_path) == {"week1.ipynb": b"same"}


def test_a_build_that_was_cut_short_can_be_run_again(tmp_path, monkeypatch):
    write_site(tmp_path, {"a": b"1", "b": b"1"})
    write_bytes = Path.write_bytes

    def until_the_disk_is_full(path, content):
        if content == b"2b":
            raise OSError("No space left")
        write_bytes(path, content)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Path, "write_bytes", until_the_disk_is_full)
        write_site(tmp_path, {"a": b"2a", "b": b"2b"})
    write_site(tmp_path, {"a": b"3", "b": b"3"})
    assert held(tmp_path) == {"a": b"3", "b": b"3"}


def test_the_record_of_version_1_is_understood(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "site_record_v1.json", tmp_path / RECORD)
    (tmp_path / "old.html").write_bytes(b"old")
    write_site(tmp_path, {})
    assert held(tmp_path) == {}


def test_a_damaged_record_stops_the_build(tmp_path):
    (tmp_path / RECORD).write_text("[")
    with pytest.raises(ValueError, match="damaged"):
        write_site(tmp_path, {"index.html": b"1"})
