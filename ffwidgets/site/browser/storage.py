"""Progress in the browser's local storage, as the same bytes as JupyterLab's file."""

from collections.abc import Callable

from ffwidgets.course.progress import progress_here
from ffwidgets.course.progress_store import FILE_NAME, Store


class BrowserStore(Store):
    """A mirror of the stored item. A worker cannot reach local storage, so the page does that for it."""

    where = "Progress is kept in this browser. Save a copy to take it to another, or to JupyterLab."

    def __init__(self, stored: str | None, send: Callable[..., None]) -> None:
        self._stored, self._send = stored, send

    def read(self) -> bytes | None:
        return None if self._stored is None else self._stored.encode()

    def write(self, content: bytes) -> None:
        # The page stores it only if the item is still `before`. Otherwise it calls `changed`.
        before, self._stored = self._stored, content.decode()
        self._send("save", text=self._stored, before=before)

    def keep_copy(self, content: bytes) -> str:
        self._send("download", name=FILE_NAME, text=content.decode(errors="replace"))
        return f"in your downloads, as {FILE_NAME}"

    def changed(self, stored: str | None, unsaved: str | None = None) -> None:
        """Take in what another tab stored. `unsaved` is a write of ours that came too late, to merge."""
        self._stored = stored
        if unsaved:
            progress_here().restore(unsaved.encode())
        progress_here().notify()

    def refused(self, problem: str) -> None:
        """Note why the browser stores nothing, or with no text that it does so again."""
        if problem != self.problem:
            self.problem = problem
            progress_here().notify()
