import math
import re
from xml.etree import ElementTree

import pytest

import ffwidgets as ffw
from ffwidgets.widgets.kit.mathml import mathml

LINES = sorted({line for method in ffw.METHODS.values() for line in method.formula.splitlines()})


def as_python(node):
    """What a reader would take the typeset formula to mean."""
    parts = [as_python(child) for child in node]
    shapes = {"mfrac": "(({})/({}))", "msup": "({})**({})", "msub": "{}_{}", "mspace": "*"}
    return shapes[node.tag].format(*parts) if node.tag in shapes else (node.text or "") + "".join(parts)


def value_of(expression):
    plain = expression.replace("·", "*").replace("−", "-").replace("^", "**").replace("²", "**2")
    names = {name: 1.1 + sum(map(ord, name)) % 17 / 20 for name in re.findall(r"[A-Za-z]\w*", plain)}
    functions = {"ln": lambda x: math.log(abs(x)), "W": math.atan, "step": math.tanh, "min": min}
    return eval(plain, names | functions)


@pytest.mark.parametrize("line", LINES)
def test_a_typeset_formula_means_what_its_text_does(line):
    typeset = as_python(ElementTree.fromstring(mathml(line).replace("&nbsp;", " ")))
    if re.search(r" [a-z]{2,} ", line):  # it has words, which must all be kept
        assert re.findall(r"\w+", typeset) == re.findall(r"\w+", line)
    else:
        assert value_of(typeset.partition("=")[2]) == pytest.approx(value_of(line.partition("=")[2].strip()))


def test_a_fraction_is_stacked_without_its_brackets():
    assert "<mfrac><mi>a</mi><mrow>" in mathml("a/(b + 1)")
    assert "(" not in mathml("a/(b + 1)")


@pytest.mark.parametrize("text", ["<b>x", "a/", "/a", "x^", ")(", "(" * 400, "^2", "x^−"])
def test_odd_text_stays_text(text):
    assert "<b>" not in mathml(text)
    ElementTree.fromstring(mathml(text))


def test_a_line_can_wrap_only_after_a_sign_between_its_terms():
    line = ElementTree.fromstring(mathml("y = −a·(b + c) − d"))
    assert [as_python(term) for term in line] == ["y=", "−a*(b+c)−", "d"]
