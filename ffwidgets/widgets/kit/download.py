"""A button that makes a file and saves it, in one click."""

import base64
import secrets
from collections.abc import Callable
from html import escape
from pathlib import PurePath

import ipywidgets

from ffwidgets.widgets.kit.controls import Guard, button
from ffwidgets.widgets.kit.script import run_when_shown

_MEDIA_TYPES = {".csv": "text/csv", ".svg": "image/svg+xml", ".png": "image/png", ".json": "application/json"}
#: Follows the link once, however many views of the button there are, and then has Python take it away.
#: An SVG that is to be a PNG is first drawn on a canvas, so no imaging library is needed.
_FOLLOW_LINK = """
const link = this.previousSibling, done = window.ffwDownloads ??= new Set();
const finish = href => {
  Object.assign(document.createElement('a'), {href, download: link.download}).click();
  link.closest('.ffw-download')?.querySelector('.ffw-saved')?.click();
};
link.hidden = true;
if (!done.has(link.dataset.once)) {
  done.add(link.dataset.once);
  if (link.dataset.png) {
    const image = new Image();
    image.onload = () => {
      const canvas = document.createElement('canvas');
      [canvas.width, canvas.height] = [3 * image.width, 3 * image.height];
      canvas.getContext('2d').drawImage(image, 0, 0, canvas.width, canvas.height);
      link.download = link.dataset.png;
      canvas.toBlob(blob => finish(window.URL.createObjectURL(blob)));
    };
    image.src = link.href;
  } else finish(link.href);
}
"""


class Download(ipywidgets.HBox):
    """`make` is called on a click, so the file is never stale and costs nothing until it is wanted.

    It gives bytes, or text to save as UTF-8. For a `.png` it may give the text of an SVG, which the browser
    converts. `file_name` may be a function too. Where a page allows no script, a link to the file appears.
    """

    def __init__(
        self,
        label: str,
        file_name: str | Callable[[], str],
        make: Callable[[], bytes | str],
        guard: Guard,
        *,
        tooltip: str = "",
    ) -> None:
        self._file_name, self._make = file_name, make
        self._link = ipywidgets.HTML()
        saved = ipywidgets.Button(layout={"display": "none"}, _dom_classes=("ffw-saved",))
        saved.on_click(lambda _: setattr(self._link, "value", ""))
        super().__init__(
            [button(label, guard(self._offer), tooltip=tooltip), self._link, saved],
            _dom_classes=("ffw-download",),
        )

    def _offer(self) -> None:
        content = self._make()
        name = self._file_name if isinstance(self._file_name, str) else self._file_name()
        convert = ""
        if isinstance(content, str):
            if name.endswith(".png"):
                convert, name = f' data-png="{escape(name)}"', f"{name.removesuffix('.png')}.svg"
            # The byte-order mark tells Excel that the file is UTF-8.
            content = content.encode("utf-8-sig" if name.endswith(".csv") else "utf-8", "replace")
        media_type = _MEDIA_TYPES.get(PurePath(name).suffix, "application/octet-stream")
        data = base64.b64encode(content).decode()
        self._link.value = (
            f'<a download="{escape(name)}" data-once="{secrets.token_hex(8)}"{convert} '
            f'href="data:{media_type};base64,{data}">Download {escape(name)}</a>'
            + run_when_shown(_FOLLOW_LINK)
        )
