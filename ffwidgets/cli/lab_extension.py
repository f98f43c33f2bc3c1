"""A Jupyter server extension for `ffwidgets lab` and Binder. It adds to the user's settings, replacing none.

Its other half runs in the browser: `jupyter/lab/labextensions/ffwidgets`.
"""

import json
from typing import Any

from ffwidgets.cli.first_picture import first_scene
from ffwidgets.cli.server import allow_large_uploads
from ffwidgets.course.notebooks import TOUR, packaged_notebooks
from ffwidgets.scenes.svg import to_svg

_PICTURE_EMS = 52


def packaged_code() -> list[list[str]]:
    """The code cells of each packaged notebook. The browser runs a notebook unasked only if it has these."""
    notebooks = (json.loads(path.read_text("utf-8")) for path in packaged_notebooks())
    return [
        ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code"]
        for notebook in notebooks
    ]


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    settings = server.web_app.settings
    allow_large_uploads(settings)
    settings.setdefault("page_config_data", {}).update(
        ffwidgetsLessons=json.dumps(packaged_code()),
        ffwidgetsTour=TOUR,
        ffwidgetsPicture=to_svg([first_scene()], width=_PICTURE_EMS, themed=True, bare=True),
    )
