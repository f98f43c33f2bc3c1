"""Turn what a caller passes into floats or arrays of floats, or say what is wrong with it."""

import math
import reprlib
from collections.abc import Mapping
from numbers import Real

import numpy as np

from ffwidgets.core.constants import Array, Values
from ffwidgets.core.parameters import Parameter


def plain(values: Values) -> Values:
    """A Python float in place of a NumPy scalar. An array stays as it is."""
    return values if isinstance(values, np.ndarray) and values.ndim else float(values)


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


def checked(name: str, value: object, parameter: Parameter) -> Values:
    """`value` as a float, or as a read-only copy of its array, if `parameter` allows it."""
    if type(value) is float and _allows(parameter, value):
        return value
    array = real_array(name, value, parameter.unit).copy()
    array.flags.writeable = False
    require(
        _allows(parameter, array),
        f"{name} must be {_allowed(parameter)}, not {{:.12g}} {parameter.unit}".rstrip(),
        array,
    )
    return plain(array)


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
    shapes = {name: value.shape for name, value in values.items() if type(value) is not float}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"These shapes do not broadcast together: {listed}.") from None


def _is_real(item: object) -> bool:
    return isinstance(item, Real) and not isinstance(item, bool)


def _allows(parameter: Parameter, value: Values) -> Values:
    allowed = value >= 0 if parameter.may_be_zero else value > 0
    if not parameter.may_be_infinite:
        allowed = allowed & (value < math.inf)
    if parameter.whole:
        allowed = allowed & (np.floor(value) == value)
    return allowed


def _allowed(parameter: Parameter) -> str:
    if parameter.whole:
        return "a whole number, 1 or more"
    zero = f"0 {parameter.unit}".rstrip()
    lowest = f"{zero} or more" if parameter.may_be_zero else f"above {zero}"
    return f"{lowest} (inf is allowed)" if parameter.may_be_infinite else f"finite and {lowest}"
