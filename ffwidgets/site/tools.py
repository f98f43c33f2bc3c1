"""The other programs that a build needs, with plain errors when they are missing or fail."""

import json
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
HOW_TO_GET_NODE = (
    "Building the site needs Node.js 18 or later, with npm. Install it from nodejs.org, "
    "or with `apt install nodejs npm`, `brew install node` or `conda install nodejs`."
)
_OLDEST_NODE = 18
#: Far longer than any step takes. It ends a notebook's loop that cannot be interrupted.
_PATIENCE_SECONDS = 3600


def check_tools() -> None:
    """Raise a `ValueError` that names everything missing."""
    problems = []
    if not (find_spec("markdown_it") and find_spec("mdit_py_plugins")):
        problems.append('The site needs the extra "site". In the project\'s folder: pip install ".[site]"')
    if not has_node():
        problems.append(HOW_TO_GET_NODE)
    if problems:
        raise ValueError("\n".join(problems))


def has_node() -> bool:
    node = shutil.which("node")
    return (
        node is not None
        and int(run([node, "-p", "parseInt(process.versions.node)"], "Node failed")) >= _OLDEST_NODE
    )


def find_program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise ValueError(HOW_TO_GET_NODE)


def run(command: Sequence[str], failure: str, *, folder: Path | None = None) -> str:
    """What a command prints. If it fails, the error is `failure` and the command's last words."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise ValueError(f"{failure}: it had not finished after an hour.") from None
    if done.returncode:
        last_words = [line[:300] for line in done.stderr.strip().splitlines()[-12:]]
        raise ValueError("\n".join([f"{failure}:", *last_words]))
    return done.stdout


def node_task(task: str, **arguments: object) -> Any:
    """The result of one of the functions in `tasks.js`."""
    with tempfile.TemporaryDirectory() as scratch:
        exchange = Path(scratch, "exchange.json")
        exchange.write_text(json.dumps(arguments, default=str), "utf-8")
        run(
            [find_program("node"), str(HERE / "tasks.js"), task, str(exchange)],
            f"Node's step {task!r} failed",
        )
        return json.loads(exchange.read_text("utf-8"))
