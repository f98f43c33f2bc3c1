"""The errors that beginners make in code, in words that say how to mend them."""

import ast
import inspect
import re
import textwrap
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from types import FunctionType
from typing import Any

from ffwidgets.core.constants import BOLTZMANN, ELEMENTARY_CHARGE, VOLTS_PER_KELVIN
from ffwidgets.course.exercises.feedback import Feedback, as_code, unjudged, wrong

_K, _Q = BOLTZMANN, ELEMENTARY_CHARGE
_LN = "The natural logarithm is written `np.log`. Python has no `ln`."
_TIMES = "Python needs a `*` for every product: write `2*(w - 1)`, not `2(w - 1)`, and `2*w`, not `2w`."
#: What to advise for an exception, by a pattern in its type and message. The first that fits is used.
_ADVICE = {
    r"(attribute|name) 'ln'": _LN,
    r"name '[kq]' is not": f"Define the constants above the function: `k, q = {_K}, {_Q}`.",
    r"name '(exp|log|sqrt|linspace)' is not": r"Write it as `np.\1`.",
    r"name 'e' is not": "Write the exponential as `np.exp(x)`.",
    r"name 'np' is not": "Put `import numpy as np` above the function.",
    r"^(Name|UnboundLocal)Error": "Check the spelling, and that it is given a value before this line.",
    r"'(int|float|numpy\.\w+)' object is not callable|invalid decimal literal": _TIMES,
    r"for \^|xor": "In Python a power is written `**`, not `^`.",
    r"(for .+|argument).*'(\S*ufunc|builtin_function_or_method|\S*Dispatcher)'": (
        "A function needs brackets round its argument, as in `np.log(x)`."
    ),
    r"only .* arrays can be converted": "`math` takes one number at a time. For an array, use `np`.",
    r"^OverflowError": "A number grew too large: check the brackets and the units in any exponent.",
    r"was never closed|unmatched '|does not match opening": (
        "A bracket is missing. Count them: each `(` needs its `)`."
    ),
    r"^(Indentation|Tab)Error|'return' outside": "Start each line of the function with four spaces.",
    r"expected ':'": "The line must end with a colon.",
    r"invalid character": "Retype that sign from the keyboard: Python knows `*`, `-` and `**2`.",
    r"^SyntaxError: invalid syntax": "Look for a missing `*`, bracket or comma.",
}
#: Constants that get typed from memory, with the name and the exact value of each.
_CONSTANTS = {
    "kT/q": VOLTS_PER_KELVIN * 298.15,
    "kT/q in mV": VOLTS_PER_KELVIN * 298.15e3,
    "q/kT": 1 / (VOLTS_PER_KELVIN * 298.15),
    "k/q": VOLTS_PER_KELVIN,
    "k": _K,
    "q": _Q,
}
#: 0.025 and 0.026 V, the usual roundings of kT/q, are both this near to it.
_ROUNDING = 0.03
#: Each regrouping runs the learner's function again, so only this many are tried.
_MOST_REGROUPINGS = 300
_BOUNDARY = re.compile(r"\*\*|[-+*/(),=]|\breturn\b|$")


def advice_on(error: BaseException) -> str:
    """A sentence on how to mend an exception, or nothing if it is not a known one."""
    message = f"{type(error).__name__}: {error}"
    found = ((re.search(pattern, message), text) for pattern, text in _ADVICE.items())
    return next((match.expand(text) for match, text in found if match), "")


def syntax_error_in(source: str) -> Feedback | None:
    """Why Python cannot read this code, or None if it can."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            compile(source, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except SyntaxError as error:
        line = "".join(source.splitlines()[(error.lineno or 1) - 1 :][:1]).strip()
        place = f"line {error.lineno}" + (f", {as_code(line[:200])}" if line else "")
        return unjudged(
            f"Python cannot read {place}: {error.msg.rstrip('.?')}. {advice_on(error)} "
            "Nothing has been checked: mend it, and run it again.",
            "syntax",
        )
    return None


def source_of(function: Callable[..., Any]) -> str:
    """The text of a function, or nothing if Python did not keep it."""
    try:
        return textwrap.dedent(inspect.getsource(function))
    except (OSError, TypeError, SyntaxError):
        return ""


def rounded_constant(function: Callable[..., Any]) -> Feedback | None:
    """Feedback if the function uses a number that looks like a rounded physical constant."""
    if not isinstance(function, FunctionType):
        return None
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    for value in (*function.__code__.co_consts, *named):
        for name, exact in _CONSTANTS.items():
            if isinstance(value, float) and 1e-6 < abs(value / exact - 1) < _ROUNDING:
                return wrong(
                    "rounded_constant",
                    f"Nearly. If `{value:g}` stands for {name}, it is rounded, and an exponential magnifies "
                    f"that. Work from `k = {_K}`, `q = {_Q}` and the temperature in kelvins.",
                )
    return None


def missing_brackets(function: Callable[..., Any], is_right: Callable[[Any], bool]) -> Feedback | None:
    """Feedback if one more pair of brackets, on one line, would make the function right."""
    source = source_of(function)
    # A regrouped `while` loop might never end, and a closure cannot be rebuilt from its text.
    if not isinstance(function, FunctionType) or function.__closure__ or re.search(r"\bwhile\b", source):
        return None
    for line, regrouped in islice(_regroupings(source), _MOST_REGROUPINGS):
        namespace = dict(function.__globals__)
        try:
            exec(regrouped, namespace)
        except Exception:  # a default argument or a decorator that the brackets have spoilt
            continue
        if is_right(namespace[function.__name__]):
            return wrong(
                "brackets",
                f"One pair of brackets is missing from {as_code(line)}. Python works from left to right, "
                "with `*` and `/` before `+` and `-`: `a / b * c` is not `a / (b * c)`.",
            )
    return None


def _regroupings(source: str) -> Iterator[tuple[str, Any]]:
    """Each line of a `def`, with the compiled code for each new pair of brackets that changes its sense."""
    lines = source.splitlines() if source.startswith("def ") else []
    seen = {ast.dump(ast.parse(source))} if lines else set()
    for number, text in enumerate(lines[1:], 1):
        line = text.partition("#")[0].rstrip()
        edges = list(_BOUNDARY.finditer(line))
        for first, opening in enumerate(edges):
            for closing in edges[first + 2 :]:
                start, end = opening.end(), closing.start()
                changed = f"{line[:start]}({line[start:end]}){line[end:]}"
                try:
                    with warnings.catch_warnings():
                        warnings.simplefilter("error")
                        tree = ast.parse("\n".join([*lines[:number], changed, *lines[number + 1 :]]))
                        code = None if ast.dump(tree) in seen else compile(tree, "<regrouped>", "exec")
                except SyntaxError:
                    continue
                if code:
                    seen.add(ast.dump(tree))
                    yield line, code
