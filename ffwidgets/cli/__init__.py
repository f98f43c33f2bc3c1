"""The `ffwidgets` command. Each subcommand is a module here, with `add_arguments` and `run`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ffwidgets import __version__

_COMMANDS = {
    "lab": "copy the lessons to a folder and open the tour in JupyterLab",
    "app": "show the explorer and the lessons without code, for a projector",
    "site": "build the course as static pages that run in a browser",
    "notebooks": "copy the lessons to a folder",
    "claims": "recompute what the four papers claim",
    "analyze": "print the fill factor of each sweep in I-V files",
    "assign": "give each student on a roster a mystery cell",
    "mark": "mark the answer files that students hand in",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has Ω
    parser = argparse.ArgumentParser(
        prog="ffwidgets", description="Learn what sets a solar cell's fill factor.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"ffwidgets {__version__}")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    if not words or words[0] not in _COMMANDS:
        parser.parse_args(words)
        parser.print_help()
        return 0

    # Only the chosen command is imported, so that each starts quickly.
    command = import_module(f".{words[0]}", __name__)
    subparser = commands.choices[words[0]]
    command.add_arguments(subparser)
    parse = getattr(command, "parse", argparse.ArgumentParser.parse_intermixed_args)
    try:
        return int(command.run(parse(subparser, words[1:])))
    except BrokenPipeError:  # as in `ffwidgets claims | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"ffwidgets {words[0]}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
