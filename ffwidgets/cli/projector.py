"""The Voilà server behind `ffwidgets app`. Its pages' look is in `jupyter/app/voila/templates/ffwidgets`."""

import os
import threading
import webbrowser
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from ffwidgets.cli.server import allow_large_uploads
from ffwidgets.course.contents import contents_html
from ffwidgets.course.notebooks import EXPLORER, HOME

#: The tags of cells that make sense only beside code.
_LEFT_OUT = {"lab-only", "jupyter-only"}
_THEME_COOKIE = "ffwidgets-theme"


def for_the_projector(request: Any, notebook: Any, cwd: str) -> None:
    """Get a notebook ready to be shown: without some cells, with any table of contents, and in a theme."""
    request.xsrf_token  # noqa: B018 (sets the cookie that a closing page needs to stop its kernel)
    notebook.cells = [cell for cell in notebook.cells if _LEFT_OUT.isdisjoint(_tags(cell))]
    contents = [cell for cell in notebook.cells if cell.cell_type == "markdown" and "contents" in _tags(cell)]
    if not contents and not cwd and request.request.path.endswith(f"/{HOME}"):  # a teacher's own home page
        contents = [nbformat.v4.new_markdown_cell()]
        notebook.cells += contents
    for cell in contents:
        cell.source = contents_html(Path(request.contents_manager.root_dir, cwd))

    theme = request.get_argument("theme", request.get_cookie(_THEME_COOKIE))
    if theme in ("light", "dark"):
        request.set_cookie(_THEME_COOKIE, theme, samesite="Lax")
        notebook.metadata.setdefault("voila", {})["theme"] = theme


def _tags(cell: Any) -> list[str]:
    return list(cell.metadata.get("tags", ()))


class Projector(Voila):
    """Voilà itself opens on a list of files, and asks there for a token that it could have passed on."""

    def init_handlers(self) -> list[Any]:
        os.environ["FFWIDGETS_EXPLORER_URL"] = f"{self.base_url}voila/render/{EXPLORER}"  # for the kernels
        allow_large_uploads(self.tornado_settings)
        home = (self.server_url, RedirectHandler, {"url": f"voila/render/{HOME}", "permanent": False})
        return [home, *super().init_handlers()]

    def launch_browser(self) -> None:
        # The token goes by way of a file in a private folder, since other users can read a command line.
        link = escape(f"{self.connection_url}?token={self.identity_provider.token}")
        page = Path(self.connection_dir, "open.html")
        page.write_text(f'<meta http-equiv="refresh" content="0;url={link}">', "utf-8")
        threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()


if __name__ == "__main__":
    settings = {
        "Voila": {"auto_token": True},
        "MappingKernelManager": {"cull_idle_timeout": 3600},  # only kernels whose page has gone
        "VoilaConfiguration": {"prelaunch_hook": for_the_projector, "template": "ffwidgets"},
    }
    Projector.launch_instance(config=Config(settings))
