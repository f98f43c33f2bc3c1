"""The `methods=` argument that views take."""

from collections.abc import Iterable, Mapping

from ffwidgets.methods.method import Method
from ffwidgets.methods.registry import METHODS


def as_method(choice: str | Method) -> Method:
    """A `Method`, from itself or its key in `METHODS`."""
    if isinstance(choice, Method):
        return choice
    if isinstance(choice, str) and choice in METHODS:
        return METHODS[choice]
    raise ValueError(
        f"{choice!r} is not a method. Give a key of METHODS, such as 'green1982_eq5', "
        "or wrap a function as Method(function)."
    )


def as_methods(choices: Iterable[str | Method] | str | Method) -> tuple[Method, ...]:
    """Several methods, in order and each once. A dictionary gives its values."""
    if isinstance(choices, str) or not isinstance(choices, Iterable):
        return (as_method(choices),)
    items = choices.values() if isinstance(choices, Mapping) else choices
    methods = tuple(dict.fromkeys(map(as_method, items)))
    if not methods:
        raise ValueError("methods is empty, but must hold at least one method.")
    return methods
