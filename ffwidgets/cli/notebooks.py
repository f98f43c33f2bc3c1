"""`ffwidgets notebooks DIR`: copy the lessons."""

import argparse
from pathlib import Path

from ffwidgets.cli.files import typed_path
from ffwidgets.course.notebooks import copy_notebooks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", type=typed_path, help="where to put them; no file is overwritten"
    )


def run(arguments: argparse.Namespace) -> int:
    copy_and_report(arguments.folder)
    return 0


def copy_and_report(folder: Path) -> None:
    copied, kept = copy_notebooks(folder)
    print(f"Copied {len(copied)} notebooks to {folder}" if copied else f"The lessons are already in {folder}")
    if kept:
        print(f"Kept your own {', '.join(kept)}. For a fresh copy of one, rename yours and run this again.")
