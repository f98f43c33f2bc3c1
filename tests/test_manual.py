"""The manual's examples run, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run_and_print_what_their_comments_say(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), names)
        # A line such as `solve(cell).ff  # 0.7545` promises that value, to the digits shown.
        for expression, digits, decimals in re.findall(r"^([^=\s#][^=#\n]*)  # (\d+\.(\d+))$", example, re.M):
            if not expression.startswith("print"):
                assert f"{eval(expression, names):.{len(decimals)}f}" == digits, expression


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    words = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.S)
    for target in re.findall(r"\]\(([^):#]+)[)#]", words):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page_and_ci_runs_its_test_command():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    (command,) = re.findall(r"^python3 .*pytest$", readme, re.M)
    assert command in (ROOT / ".ci" / "run").read_text("utf-8")
