"""Telling a drag from a single change. A slider reports neither the start of a drag nor its end."""

import asyncio
from collections.abc import Callable

#: Longer than the wait between two values of a drag, even on a crowded page.
REST_SECONDS = 0.3


class Pace:
    """Calls `on_rest` once changes have stopped, from the kernel's own event loop."""

    def __init__(self, on_rest: Callable[[], None]) -> None:
        self._on_rest = on_rest
        self._timer: asyncio.TimerHandle | None = None

    def note_change(self) -> bool:
        """Whether this change closely follows another. Never with no event loop, where no rest would come."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            return False
        waiting, self._timer = self._timer, loop.call_later(REST_SECONDS, self._rest)
        if waiting:
            waiting.cancel()
        return waiting is not None

    def _rest(self) -> None:
        self._timer = None
        self._on_rest()
