"""A rule such as `.a:has(.b) > *` makes Chromium restyle a whole view whenever anything in it changes."""

import re
from pathlib import Path

import ffwidgets


def slow_selectors(css):
    """Those that go on from a `:has()` to an element with no class or tag."""
    for selectors in re.findall(r"([^{};]*:has\([^{};]*)\{", css):
        while (shorter := re.sub(r"\(([^()]*)\)", _only_has, selectors)) != selectors:
            selectors = shorter
        for selector in selectors.split(","):
            *before, subject = re.split(r"[\s>+~]+", selector.strip())
            if any(":has" in part for part in before) and not re.match(r"[\w.]", subject):
                yield selector.strip()


def _only_has(brackets):
    return ":has" * (":has" in brackets[1])


def test_slow_selectors_are_recognised():
    slow = ".a:has(> .b) > * {} .c, .a > :nth-child(1 of .b:has(.c, .d)) :first-child {}"
    quick = ".a:has(> .b) > .c {} .a > :has(~ .b) {} .a:has(.b), .c > * {}"
    assert len(list(slow_selectors(slow))) == 2
    assert not list(slow_selectors(quick))


def test_no_style_has_a_slow_selector():
    paths = [path for path in Path(ffwidgets.__file__).parent.rglob("*") if path.suffix in (".css", ".py")]
    assert not [(path.name, one) for path in paths for one in slow_selectors(path.read_text("utf-8"))]
