"""`ffwidgets lab [DIR]`: copy the lessons, and open the tour in JupyterLab."""

import argparse
import os

from ffwidgets.cli.server import add_arguments, hand_over, parse, prepared_folder, search_path, unless_given
from ffwidgets.course.notebooks import TOUR

__all__ = ["add_arguments", "parse", "run"]


def run(arguments: argparse.Namespace) -> int:
    folder, theirs = prepared_folder(arguments), arguments.server_flags
    root = unless_given(theirs, f"--ServerApp.root_dir={folder}", "--notebook-dir")
    flags = [
        *(root and [*root, *unless_given(theirs, f"--FileContentsManager.root_dir={folder}")]),
        # A preferred folder in the user's settings would lie outside the lessons', and stop the server.
        *unless_given(
            theirs, "--FileContentsManager.preferred_dir=/", "--preferred-dir", "--ServerApp.preferred_dir"
        ),
        *unless_given(theirs, f"--LabApp.default_url=/lab/tree/{TOUR}"),
        *unless_given(theirs, "--ServerApp.ip=127.0.0.1", "--ip"),
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += unless_given(theirs, "--allow-root")
    paths = search_path("JUPYTER_CONFIG_PATH", "config") | search_path("JUPYTER_PATH", "lab")
    return hand_over("jupyterlab", [*flags, *theirs], **paths)
