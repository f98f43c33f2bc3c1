"""Where the manual's pages are, and in what order they are read."""

import re
from pathlib import Path

from ffwidgets.site.tools import HERE


def manual_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    for folder in (HERE.parent / "docs", HERE.parents[1] / "docs"):
        if (folder / "reference.md").is_file():
            return folder
    raise FileNotFoundError("The manual is missing from this installation. Install ffwidgets again.")


def manual_pages() -> list[Path]:
    """In the order of the README's table of them, and then any that it leaves out."""
    folder = manual_folder()
    readme = next(
        (path for path in (folder / "README.md", folder.parent / "README.md") if path.is_file()), None
    )
    rows = re.findall(r"^\|.*", readme.read_text("utf-8"), re.MULTILINE) if readme else []
    listed = re.findall(r"\(docs/([\w-]+\.md)\)", "".join(rows))
    names = dict.fromkeys([*listed, *sorted(path.name for path in folder.glob("*.md"))])
    return [folder / name for name in names if name != "README.md" and (folder / name).is_file()]
