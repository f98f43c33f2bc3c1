"""Putting off work until changes stop. A slider reports neither the start of a drag nor its end."""

import asyncio
from collections.abc import Callable

#: Longer than the wait between two values of a drag, even on a crowded page.
REST_SECONDS = 0.3


class Debounce:
    """Calls `on_rest` once changes have stopped, from the kernel's own event loop."""

    def __init__(self, on_rest: Callable[[], None]) -> None:
        self._on_rest = on_rest
        self._timer: asyncio.TimerHandle | None = None

    @property
    def pending(self) -> bool:
        """Whether `on_rest` is still to come. With no event loop, as in a script, it never is."""
        return self._timer is not None

    def note_change(self) -> bool:
        """Start the wait afresh, and say whether this change closely follows another."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            self._timer = None
            return False
        waiting, self._timer = self._timer, loop.call_later(REST_SECONDS, self._rest)
        if waiting:
            waiting.cancel()
        return waiting is not None

    def _rest(self) -> None:
        self._timer = None
        self._on_rest()
