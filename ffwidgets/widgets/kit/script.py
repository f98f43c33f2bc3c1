"""Running a few lines of JavaScript from an HTML widget."""

from html import escape


def run_when_shown(script: str) -> str:
    """HTML that runs a script of ours, with `this` as an element inside the widget.

    A browser ignores a `<script>` that a widget adds, but it calls the handler of an image that fails.
    """
    return f'<img src="data:," alt="" hidden onerror="{escape(script)}">'
