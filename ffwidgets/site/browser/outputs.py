"""What code prints, displays and raises, collected in Jupyter's format and then shown as HTML."""

import base64
import io
import sys
import traceback
from html import escape
from pathlib import Path
from typing import Any

Output = dict[str, Any]

WIDGET = "application/vnd.jupyter.widget-view+json"
#: The start of the file name that a cell is compiled under.
CELL_FILE = "<cell "
#: An endless loop that prints or displays must not fill the page.
_MOST_TEXT, _MOST_OUTPUTS = 20_000, 200
_RICH_FORMS = {"text/html": "_repr_html_", "image/svg+xml": "_repr_svg_", "image/png": "_repr_png_"}


class Collector:
    """The outputs of one cell, or of one `Output` widget."""

    def __init__(self, outputs: tuple[Output, ...] = ()) -> None:
        self.outputs = list(outputs)

    def add(self, output: Output) -> None:
        if len(self.outputs) < _MOST_OUTPUTS:
            self.outputs.append(output)

    def write(self, text: str) -> None:
        before = self.outputs[-1].get("text") if self.outputs else None
        if before is None:
            self.add({"output_type": "stream", "name": "stdout", "text": ""})
            before = ""
        if len(before) <= _MOST_TEXT and "text" in self.outputs[-1]:
            text = before + text
            text = text if len(text) <= _MOST_TEXT else text[:_MOST_TEXT] + "\n… and more, which is left out."
            self.outputs[-1] = self.outputs[-1] | {"text": text}


#: The last of these takes whatever is printed or displayed now.
collectors: list[Collector] = []


class Printer(io.TextIOBase):
    """Stands for `sys.stdout` and `sys.stderr`. Outside any cell, text goes to the browser's console."""

    def write(self, text: str) -> int:
        if collectors:
            collectors[-1].write(text)
        elif sys.__stdout__:
            sys.__stdout__.write(text)
        return len(text)


def display(*values: object, **_options: object) -> None:
    """Show each value in the richest form that it offers."""
    for value in values:
        if collectors:
            collectors[-1].add({"output_type": "display_data", "data": forms_of(value), "metadata": {}})


def clear_output(wait: bool = False) -> None:
    if collectors:
        collectors[-1].outputs.clear()


def forms_of(value: Any) -> dict[str, Any]:
    """A value's representations, by media type."""
    forms: dict[str, Any] = {"text/plain": repr(value)[:_MOST_TEXT]}
    if isinstance(value, type):
        return forms
    if model := getattr(value, "_model_id", None):
        return forms | {WIDGET: {"model_id": model, "version_major": 2, "version_minor": 0}}
    for kind, method in _RICH_FORMS.items():
        if form := getattr(value, method, lambda: None)():
            forms[kind] = base64.b64encode(form).decode() if isinstance(form, bytes) else form
    return forms


def as_html(output: Output) -> str:
    """Any output but a widget."""
    forms = output.get("data", {})
    if rich := forms.get("text/html") or forms.get("image/svg+xml"):
        return f'<div class="rich">{rich}</div>'
    if "image/png" in forms:
        return f'<div class="rich"><img alt="" src="data:image/png;base64,{forms["image/png"]}"></div>'
    return f'<pre class="printed">{escape(output.get("text") or forms.get("text/plain", ""))}</pre>'


def files_here() -> set[tuple[Path, int]]:
    """Each file in the working directory, and when it was last written."""
    return {(path, path.stat().st_mtime_ns) for path in Path().iterdir() if path.is_file()}


def download_html(path: Path) -> str:
    address = f"data:application/octet-stream;base64,{base64.b64encode(path.read_bytes()).decode()}"
    name = escape(path.name)
    return f'<p class="saved"><a download="{name}" href="{address}">Download {name}</a></p>'


def explain(error: BaseException) -> str:
    """An error in a few lines: what went wrong, and the line of the reader's code where it did."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [(frame.lineno, frame.line) for frame in frames if frame.filename.startswith(CELL_FILE)]
    if isinstance(error, KeyboardInterrupt):
        message = "Stopped."
    elif isinstance(error, SyntaxError):
        message, lines = f"{type(error).__name__}: {error.msg}", [(error.lineno, (error.text or "").strip())]
    elif isinstance(error, ModuleNotFoundError) and error.name:
        message = (
            f"These pages have no module {error.name}. Check the spelling, or use this notebook in Jupyter."
        )
    else:
        message = "".join(traceback.TracebackException.from_exception(error).format_exception_only()).strip()
    return message[:600] + "".join(f"\nLine {number}: {line}" for number, line in lines[-1:])
