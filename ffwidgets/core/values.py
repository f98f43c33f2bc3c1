"""Turn what a caller passes into floats or arrays of floats, or say what is wrong with it."""

import math
import reprlib
import sys
from collections.abc import Mapping
from numbers import Real

import numpy as np

from ffwidgets.core.constants import Array, Values
from ffwidgets.core.parameters import Parameter, Quantity


class Rule:
    """The values that a quantity may take: above zero and finite, unless its `Parameter` allows more."""

    def __init__(self, quantity: Quantity) -> None:
        zero = isinstance(quantity, Parameter) and quantity.may_be_zero
        infinite = isinstance(quantity, Parameter) and quantity.may_be_infinite
        self.whole = isinstance(quantity, Parameter) and quantity.whole
        self.unit = quantity.unit
        self.least = 0.0 if zero else math.ulp(0.0)
        self.most = math.inf if infinite else sys.float_info.max
        nothing = f"0 {self.unit}".rstrip()
        self.words = f"{nothing} or more" if zero else f"above {nothing}"
        self.words = f"{self.words} (inf is allowed)" if infinite else f"finite and {self.words}"
        if isinstance(quantity, Parameter) and quantity.may_be_negative:
            self.least, self.words = -self.most, "finite"
        if self.whole:
            self.words = "a whole number, 1 or more"


def rules_for(quantities: Mapping[str, Quantity]) -> dict[str, Rule]:
    """A rule for each entry of a table in `parameters`."""
    return {name: Rule(quantity) for name, quantity in quantities.items()}


def plain(values: Values) -> Values:
    """A Python float in place of a NumPy scalar. An array stays as it is."""
    return values if isinstance(values, np.ndarray) and values.ndim else float(values)


def equal(one: Values, other: Values) -> bool:
    """Whether two floats or arrays have the same shape and values. Floats skip NumPy, which is slower."""
    return one == other if type(one) is type(other) is float else np.array_equal(one, other)


def real_array(name: str, value: object, unit: str) -> Array:
    """`value` as an array of floats. Text, None, booleans and complex numbers are refused."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "fiu" or all(_is_real(item) for item in array.flat):
            return array.astype(float, copy=False)
    except (ValueError, OverflowError):  # a ragged list, or an integer too big for a float
        pass
    in_unit = f" (in {unit})" if unit else ""
    raise ValueError(f"{name} must be a real number{in_unit} or an array of them, not {reprlib.repr(value)}.")


def checked(
    given: Mapping[str, Values], rules: Mapping[str, Rule], beside: Mapping[str, Values]
) -> dict[str, Values]:
    """The named values as floats, or as read-only copies of their arrays.

    Each must obey its rule, and they must broadcast with each other and with the values `beside`.
    """
    for name, value in given.items():
        rule = rules[name]
        if type(value) is not float or not rule.least <= value <= rule.most or (rule.whole and value % 1):
            break
    else:  # Good floats need no NumPy, which would take longer than solving the cell.
        return {**given}
    values = {name: _checked(name, value, rules[name]) for name, value in given.items()}
    common_shape({**beside, **values})
    return values


def checked_flag(name: str, flag: bool | None) -> bool | None:
    """True, False or None."""
    if flag not in (True, False, None):
        raise ValueError(f"{name} is {flag!r}; it must be True, False or None.")
    return None if flag is None else bool(flag)


def read_only(values: Values) -> Values:
    """The same float, or the same array with writing turned off."""
    if isinstance(values, np.ndarray):
        values.flags.writeable = False
    return values


def require(holds: Values, message: str, *values: Values) -> None:
    """Raise a ValueError unless `holds` is true throughout.

    The `{}` fields of `message` are filled from `values` at the first place where it is not.
    """
    if holds is True or np.all(holds):
        return
    holds, *arrays = np.broadcast_arrays(holds, *values)
    index = tuple(int(k) for k in np.unravel_index(np.argmin(holds), holds.shape))
    place = f" (at index {', '.join(map(str, index))})" if index else ""
    raise ValueError(message.format(*(array[index] for array in arrays)) + place + ".")


def common_shape(values: Mapping[str, Values]) -> tuple[int, ...]:
    """The shape that the named floats and arrays broadcast to."""
    shapes: dict[str, tuple[int, ...]] = {
        name: value.shape for name, value in values.items() if type(value) is not float
    }
    distinct = set(shapes.values()) or {()}
    try:
        return distinct.pop() if len(distinct) == 1 else np.broadcast_shapes(*distinct)
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"These shapes do not broadcast together: {listed}.") from None


def _is_real(item: object) -> bool:
    return isinstance(item, Real) and not isinstance(item, bool)


def _checked(name: str, value: object, rule: Rule) -> Values:
    values: Values = value if type(value) is float else plain(real_array(name, value, rule.unit).copy())
    allowed = (rule.least <= values) & (values <= rule.most)
    if rule.whole:
        allowed = allowed & (values == np.floor(values))
    require(allowed, f"{name} must be {rule.words}, not {{:.12g}} {rule.unit}".rstrip(), values)
    return read_only(values)
