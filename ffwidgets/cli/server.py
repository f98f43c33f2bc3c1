"""What `lab` and `app` share: a folder of lessons, and a Jupyter server to hand the process over to."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ffwidgets.cli.files import typed_path
from ffwidgets.cli.notebooks import copy_and_report

#: What joins Jupyter's search paths: settings in `config`, and each command's own in `lab` and `app`.
JUPYTER_FILES = Path(__file__).with_name("jupyter")
#: The largest upload, in bytes. A plain server drops one over 10 MiB without a word.
_LARGEST_MESSAGE = 100 * 2**20
#: Jupyter's flags that take no value, so that a word after one of them is our folder.
_SWITCHES = (
    "--no-browser",
    "--debug",
    "--allow-root",
    "--autoreload",
    "--expose-app-in-browser",
    "-y",
    "--y",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        type=typed_path,
        default=Path("ffwidgets-lessons"),
        help="where the lessons and your progress are kept (default: %(default)s); no file is overwritten",
    )
    parser.epilog = "Other flags, such as --no-browser and --port 8890, go to the server."


def parse(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    """Set aside the flags that are the server's, with their values."""
    ours: list[str] = []
    theirs: list[str] = []
    expects_value = False
    for word in words:
        is_flag = word.startswith("-")
        is_theirs = word not in ("-h", "--help") if is_flag else expects_value
        (theirs if is_theirs else ours).append(word)
        expects_value = is_flag and "=" not in word and word not in _SWITCHES
    return parser.parse_args(ours, argparse.Namespace(server_flags=theirs))


def prepared_folder(arguments: argparse.Namespace) -> Path:
    folder: Path = arguments.folder.resolve()
    copy_and_report(folder)
    return folder


def unless_given(flags: Sequence[str], default: str, *aliases: str) -> list[str]:
    """Our `--name=value` default, unless the user gave that flag: Jupyter refuses to hear one twice."""
    names = {default.partition("=")[0], *aliases}
    return [] if any(flag.partition("=")[0] in names for flag in flags) else [default]


def allow_large_uploads(tornado_settings: dict[str, Any]) -> None:
    """Raise the server's limit unless the user set one, and let its kernels know that it is raised."""
    if tornado_settings.setdefault("websocket_max_message_size", _LARGEST_MESSAGE) >= _LARGEST_MESSAGE:
        os.environ["FFWIDGETS_LAUNCHER"] = "1"


def search_path(variable: str, folder: str) -> dict[str, str]:
    """One of Jupyter's search paths, with a folder of `JUPYTER_FILES` after any that the user has set."""
    return {variable: os.pathsep.join(filter(None, [os.environ.get(variable), str(JUPYTER_FILES / folder)]))}


def hand_over(module: str, flags: Sequence[str], **variables: str) -> int:
    """Become the server, so that Ctrl-C and other signals reach it directly."""
    # Outside a venv, Jupyter would prefer the user's own `python3` kernel, which may not have ffwidgets.
    environment = {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ, **variables}
    command = [sys.executable, "-m", module, *flags]
    sys.stdout.flush()
    if os.name != "nt":
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)  # Windows cannot replace a process
