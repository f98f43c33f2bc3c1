"""The notebook's cells as the learner last ran them, so that a card can follow the one that it checks.

Under IPython this module hears of each cell by itself. Any other host calls `cell_was_run`.
"""

import re
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

_sources: list[str] = []
#: By the function's name. Only the latest card for each listens, however often its cell has been run.
_listeners: dict[str, Callable[[], None]] = {}


def cell_was_run(source: str) -> None:
    """Report a cell that has ended, whether it failed or not."""
    _sources.append(source)
    for name, listener in list(_listeners.items()):
        if _defines(source, name):
            listener()


def latest_cell(name: str) -> str:
    """The last cell run that defines this function, or tries to. Empty if there has been none."""
    _follow_ipython()
    return next((source for source in reversed(_sources) if _defines(source, name)), "")


def as_python(cell: str) -> str:
    """The cell without IPython's own commands, such as `%time`, which Python cannot read."""
    shell = _shell()
    return str(shell.transform_cell(cell)) if shell and re.search(r"^\s*[%!]", cell, re.MULTILINE) else cell


def follow(name: str, listener: Callable[[], None]) -> None:
    """Call the listener whenever the cell of this function is run."""
    _follow_ipython()
    _listeners[name] = listener


def unfollow(name: str, listener: Callable[[], None]) -> None:
    if _listeners.get(name) == listener:
        del _listeners[name]


def _defines(source: str, name: str) -> bool:
    """Loosely, so that a cell still counts when the `def` itself is misspelt or missing."""
    name = re.escape(name)
    pattern = rf"^\s*def\s+{name}\b|^(?!if |for |while |with )\w*\s*\b{name}\s*\(.*\)\s*:\s*$"
    return bool(name) and bool(re.search(pattern, source, re.MULTILINE))


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


@cache
def _follow_ipython() -> None:
    if (shell := _shell()) is not None:
        _sources.extend(shell.history_manager.input_hist_raw)
        shell.events.register("post_run_cell", _ipython_ran)


def _ipython_ran(result: Any) -> None:
    if result is not None and result.info is not None:
        cell_was_run(result.info.raw_cell)
