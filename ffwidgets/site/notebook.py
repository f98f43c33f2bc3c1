"""A notebook as the site sees it: the cells to show, and the files beside it that they name."""

import json
import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

#: A relative path in quotes, or as the target of a Markdown link.
_NAMED = re.compile(r"""["']([^"'\n:]{1,200}\.\w{1,8})["']|\]\(<?([^():<>\n"]{1,200}\.\w{1,8})[>) ]""")
_IMPORTED = re.compile(r"^\s*(?:import|from)\s+(\w+)", re.MULTILINE)


@dataclass(frozen=True)
class NotebookCell:
    """`index` is its place in the file, and `id` a name that lasts when other cells are added."""

    index: int
    id: str
    is_code: bool
    source: str
    tags: tuple[str, ...] = ()

    @property
    def is_exercise(self) -> bool:
        """Whether the learner is to write code here. An older notebook has no tag, but has a gap to fill."""
        return "exercise" in self.tags or bool(re.search(r"(=|return) \.\.\.$", self.source, re.MULTILINE))


def read_cells(path: Path) -> list[NotebookCell]:
    """The prose and code, without empty cells and those that make sense only in Jupyter."""
    try:
        cells = [
            _cell(index, cell) for index, cell in enumerate(json.loads(path.read_text("utf-8-sig"))["cells"])
        ]
    except (ValueError, LookupError, TypeError, AttributeError):
        raise ValueError(f"{path} is not a notebook that can be read.") from None
    return [
        cell
        for cell in cells
        if cell.source.strip() and cell.id != "start" and "jupyter-only" not in cell.tags
    ]


def _cell(index: int, cell: dict[str, Any]) -> NotebookCell:
    source = "" if cell["cell_type"] == "raw" else "".join(cell["source"])
    for name, forms in cell.get("attachments", {}).items():
        kind, content = next(iter(forms.items()))
        source = source.replace(
            f"attachment:{name}", f"data:{kind};base64,{''.join(''.join(content).split())}"
        )
    tags = tuple(cell.get("metadata", {}).get("tags", ()))
    return NotebookCell(index, str(cell.get("id", index)), cell["cell_type"] == "code", source, tags)


def files_named(folder: Path, text: str) -> dict[str, Path]:
    """The pictures, data and modules in `folder` that this text names, and those that the modules name.

    Nothing else is published: a teacher's folder may hold marks or an assignment's key.
    """
    found: dict[str, Path] = {}
    texts = [text]
    for one in texts:
        names = [quoted or unquote(linked) for quoted, linked in _NAMED.findall(one)]
        names += re.findall(r"!\[[^\[\]]*\]\(([^():\n]+)\)", one) + [
            f"{name}.py" for name in _IMPORTED.findall(one)
        ]
        for name in map(PurePosixPath, names):
            path = folder / name
            hidden = name.is_absolute() or any(part.startswith(".") or "\\" in part for part in name.parts)
            if hidden or str(name) in found or name.suffix == ".ipynb" or not _is_inside(path, folder):
                continue
            found[str(name)] = path
            if name.suffix == ".py":
                texts.append(path.read_text("utf-8", "replace"))
    return found


def _is_inside(path: Path, folder: Path) -> bool:
    try:
        return path.is_file() and path.resolve().is_relative_to(folder.resolve())
    except (OSError, ValueError):  # text that is no path at all
        return False


def exercise_after(cells: list[NotebookCell], cell: NotebookCell) -> str:
    """The code of the exercise that checks this cell, if it is one for the learner to write."""
    following = next((one for one in cells if one.is_code and one.index > cell.index), None)
    card = re.search(r"""ExerciseCard\(\s*["']([^"']+)["']""", following.source) if following else None
    return card[1] if card and cell.is_exercise else ""
