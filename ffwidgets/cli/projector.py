"""The Voilà server behind `ffwidgets app`: a token, a home page, and type for the back row."""

import json
import threading
import webbrowser
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from ffwidgets.cli.server import SETTINGS

_HOME = "explorer.ipynb"
_STYLE = """<style>
body.jp-Notebook { --ffw-font-size: clamp(14px, 1.25vw, 22px);
  --jp-content-font-size1: clamp(16px, 1.5vw, 26px);
  --jp-code-font-size: var(--ffw-font-size); --jp-widgets-font-size: var(--ffw-font-size);
  --jp-widgets-inline-height: calc(2 * var(--ffw-font-size)); }
#rendered_cells .jp-RenderedMarkdown table { font-size: .9em; }
body.jp-Notebook { background: var(--jp-layout-color0) !important; }
#rendered_cells { max-width: 1700px; margin: auto; }
#rendered_cells .jp-RenderedMarkdown { max-width: 50em; }
.jp-InputPrompt, .jp-Collapser { display: none; }
</style>"""


def for_the_projector(request: Any, notebook: Any, cwd: str) -> None:
    """Drop the cells that make sense only beside code, enlarge the type, and link to the home page."""
    request.xsrf_token  # noqa: B018 (sets the cookie that a closing page needs to stop its kernel)
    cells = [cell for cell in notebook.cells if "lab-only" not in cell.metadata.get("tags", ())]
    footer = f"{_STYLE}\n\n[Explorer and all lessons]({'../' * len(Path(cwd).parts)}{_HOME})"
    notebook.cells = [*cells, nbformat.from_dict({"cell_type": "markdown", "metadata": {}, "source": footer})]


class Projector(Voila):
    """Voilà itself opens on a list of files, and asks there for a token that it could have passed on."""

    def init_handlers(self) -> list[Any]:
        home = (self.server_url, RedirectHandler, {"url": f"voila/render/{_HOME}", "permanent": False})
        return [home, *super().init_handlers()]

    def launch_browser(self) -> None:
        # The token goes by way of a file in a private folder, since other users can read a command line.
        link = escape(f"{self.connection_url}?token={self.identity_provider.token}")
        page = Path(self.connection_dir, "open.html")
        page.write_text(f'<meta http-equiv="refresh" content="0;url={link}">', "utf-8")
        threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()


if __name__ == "__main__":
    server = json.loads((SETTINGS / "jupyter_server_config.json").read_text("utf-8"))["ServerApp"]
    settings = {
        "Voila": {"auto_token": True, "tornado_settings": server["tornado_settings"]},
        "MappingKernelManager": {"cull_idle_timeout": 3600},  # only kernels whose page has gone
        "VoilaConfiguration": {"prelaunch_hook": for_the_projector},
    }
    Projector.launch_instance(config=Config(settings))
