"""What strings and modules share: their curves are traced numerically, one device at a time."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from ffwidgets.core.blocks import BLOCK
from ffwidgets.core.constants import Array, Values
from ffwidgets.core.device import Device, Solution
from ffwidgets.core.tracing import Response
from ffwidgets.core.values import common_shape, plain, real_array

#: The most cells in one module or string, and the most devices in an array of them.
MOST_CELLS = 10_000


class Composite(Device):
    """A device made of cells. If they hold arrays, it is an array of devices, solved one by one."""

    def current(self, voltage: Values) -> Values:
        """The current in A at a voltage in V. It is infinite where bypass diodes would carry any current."""
        return self._each(lambda one, volts: one._current_response(volts), "voltage", voltage, "V")

    def voltage(self, current: Values) -> Values:
        """The voltage in V at a current in A. NaN if a cell with no shunt blocks that current."""
        volts = self._each(lambda one, amps: one._voltage_response(amps), "current", current, "A")
        return plain(np.where(np.isinf(volts), np.nan, volts))

    def solve(self) -> Solution:
        """V_oc, I_sc, the highest peak of the power, the fill factor and the efficiency."""
        shape = self.shape
        if not shape:
            return super().solve()
        found = [self._item(shape, index).solve() for index in self._indices()]
        return Solution(
            **{
                field.name: np.reshape([getattr(one, field.name) for one in found], shape)
                for field in dataclasses.fields(Solution)
            }
        )

    def __getstate__(self) -> dict[str, Any]:
        """The fields, without the cached samples of the curve."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def _current_response(self, volts: Array) -> Response:
        return self._curve.inverse(volts)

    def _indices(self) -> list[tuple[int, ...]]:
        if np.prod(self.shape) > MOST_CELLS:
            raise ValueError(
                f"This {self.kind} has arrays of shape {self.shape}, but at most {MOST_CELLS:,} are "
                "solved at once."
            )
        return list(np.ndindex(self.shape))

    def _each(
        self, respond: Callable[["Composite", Array], Response], name: str, given: Values, unit: str
    ) -> Values:
        """Each device's response to its part of an argument that broadcasts with the array of them."""
        own, given = self.shape, real_array(name, given, unit)
        shape = common_shape({name: given, "the device": np.empty(own)})
        given, result = np.broadcast_to(given, shape), np.empty(shape)
        with np.errstate(all="ignore"):
            for index in self._indices():
                one = self._item(own, index) if own else self
                place = (..., *(slice(None) if n == 1 else k for k, n in zip(index, own, strict=True)))
                part = given[place]
                result[place] = respond(one, part.ravel()).value.reshape(part.shape)
        return plain(result)


def in_pieces(respond: Callable[[Array], Response], x: Array, cells: int) -> Response:
    """`respond(x)`, a few points at a time where each takes many cells, to stay in the processor's cache."""
    step = max(BLOCK // cells, 1)
    if len(x) <= step:
        return respond(x)
    pieces = [np.broadcast_arrays(*respond(x[k : k + step])) for k in range(0, len(x), step)]
    return Response(*map(np.concatenate, zip(*pieces, strict=True)))
