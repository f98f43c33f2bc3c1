"""`ffwidgets app [DIR]`: the home page, the explorer and the lessons without their code, through Voilà."""

import argparse
from importlib.util import find_spec

from ffwidgets.cli.server import add_arguments, hand_over, parse, prepared_folder, search_path, unless_given

__all__ = ["add_arguments", "parse", "run"]


def run(arguments: argparse.Namespace) -> int:
    if find_spec("voila") is None:
        raise ValueError('The app needs Voilà. In the project\'s folder, run: pip install ".[app]"')
    folder, theirs = prepared_folder(arguments), arguments.server_flags
    flags = [str(folder), *unless_given(theirs, "--Voila.ip=127.0.0.1"), *theirs]
    return hand_over(
        "ffwidgets.cli.projector", flags, FFWIDGETS_APP="1", **search_path("JUPYTER_PATH", "app")
    )
