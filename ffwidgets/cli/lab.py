"""`ffwidgets lab [DIR]`: copy the lessons, and open the tour in JupyterLab."""

import argparse
import os

from ffwidgets.cli.server import add_arguments, hand_over, parse, prepared_folder, unless_given
from ffwidgets.course.notebooks import TOUR

__all__ = ["add_arguments", "parse", "run"]


def run(arguments: argparse.Namespace) -> int:
    folder, theirs = prepared_folder(arguments), arguments.server_flags
    flags = [
        *unless_given(theirs, f"--ServerApp.root_dir={folder}", "--notebook-dir"),
        *unless_given(theirs, f"--LabApp.default_url=/lab/tree/{TOUR}"),
        *unless_given(theirs, "--ServerApp.ip=127.0.0.1", "--ip"),
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += unless_given(theirs, "--allow-root")
    return hand_over("jupyterlab", [*flags, *theirs])
