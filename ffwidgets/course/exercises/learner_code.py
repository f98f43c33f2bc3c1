"""Call a learner's function, and put what goes wrong into words."""

import ast
import copy
import dis
import reprlib
import traceback
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.text import format_number
from ffwidgets.course.exercises.code_errors import advice_on, source_of
from ffwidgets.course.exercises.feedback import Feedback, as_code, unjudged, wrong

Function = Callable[..., Any]
Case = tuple[Any, ...]

_UNFINISHED = unjudged("Replace each `...` in the function with your own code, and run it.")
_DOING_NOTHING = {"RESUME", "NOP", "LOAD_CONST", "POP_TOP", "RETURN_CONST", "RETURN_VALUE"}


def call(function: Function, case: Case) -> Any:
    """The function's result, from copies of the arguments, so that it cannot spoil the case."""
    with np.errstate(all="ignore"):
        return function(*copy.deepcopy(case))


def results_of(function: Function, cases: Sequence[Case], expected: Sequence[Any]) -> list[Any] | Feedback:
    """The function's result in each case, if all have the expected form. If not, why."""
    results = []
    for case, wanted in zip(cases, expected, strict=True):
        try:
            result = call(function, case)
        except (Exception, SystemExit) as error:
            unfinished = isinstance(error, NotImplementedError) or _has_gap(function)
            return _UNFINISHED if unfinished else _explain(error, function, case)
        if not _same_form(result, wanted):
            unfinished = result is ... or _has_gap(function)
            return _UNFINISHED if unfinished else _wrong_form(result, wanted)
        results.append(result)
    return results


def describe_call(function: Function, case: Case) -> str:
    """Such as `` `power(0.5, 0.03)` ``."""
    name = getattr(function, "__name__", "")
    return as_code(f"{name if name.isidentifier() else 'function'}({', '.join(map(describe, case))})")


def describe(value: object) -> str:
    """A value in few characters."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, Cell):
        return "cell"
    return reprlib.repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)


def _has_gap(function: Function) -> bool:
    """Whether a `...` still stands for code, or the body is empty."""
    try:
        nodes = list(ast.walk(ast.parse(source_of(function))))
    except SyntaxError:  # the line of a lambda need not be a whole statement
        nodes = []
    indices = {part for node in nodes if isinstance(node, ast.Subscript) for part in ast.walk(node.slice)}
    if any(isinstance(node, ast.Constant) and node.value is ... and node not in indices for node in nodes):
        return True
    code = getattr(function, "__code__", None)
    steps = list(dis.get_instructions(code)) if code else []
    return bool(steps) and all(step.opname in _DOING_NOTHING and not _is_value(step.argval) for step in steps)


def _is_value(operand: object) -> bool:
    return operand not in (None, ..., 0)


def _explain(error: BaseException, function: Function, case: Case) -> Feedback:
    frames = traceback.extract_tb(error.__traceback__)[2:]  # after `results_of` and `call`
    if isinstance(error, TypeError) and not frames:
        count = f"{format_number(len(case))} argument{'s' * (len(case) != 1)}"
        return wrong("arguments", f"The function must take {count}. Keep its `def` line as it was given.")
    own = [frame.line for frame in frames if frame.filename == frames[0].filename and frame.line]
    message = f"{type(error).__name__}: {error}"[:300]
    text = f"{describe_call(function, case)} stopped with {as_code(message)}"
    text += f" at the line {as_code(own[-1])}." if own else "."
    return wrong("raised", f"{text} {advice_on(error)}".rstrip())


def _same_form(result: Any, wanted: Any) -> bool:
    if isinstance(wanted, str):
        return isinstance(result, str)
    try:
        values = np.asarray(result)
    except ValueError:  # a ragged list
        return False
    return values.dtype.kind in "fiub" and values.shape == np.shape(wanted)


def _wrong_form(result: Any, wanted: Any) -> Feedback:
    if result is None:
        return wrong(
            "no_return", "The function gives nothing back. End it with `return`: `print` only shows."
        )
    form = f"{np.size(wanted)} numbers" if np.ndim(wanted) else "one real number"
    if isinstance(wanted, str | bool | np.bool_):
        form = "a string" if isinstance(wanted, str) else "`True` or `False`"
    return wrong("wrong_type", f"The function returned {as_code(describe(result))}, but must return {form}.")
