"""Copying the lessons out of the installed package."""

from pathlib import Path

HOME = "index.ipynb"
EXPLORER = "explorer.ipynb"
TOUR = "00_tour.ipynb"


def packaged_notebooks() -> list[Path]:
    """The lessons: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if (folder / TOUR).is_file():
            return sorted(folder.glob("*.ipynb"))
    raise FileNotFoundError("The lessons are missing from this installation. Install ffwidgets again.")


def copy_notebooks(folder: Path) -> tuple[list[str], list[str]]:
    """Copy the lessons that `folder` lacks, and never overwrite a file.

    Returns the names copied, and the names kept although they differ from the package's.
    """
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but the lessons need a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    copied, kept = [], []
    for source in packaged_notebooks():
        target, content = folder / source.name, source.read_bytes()
        if _create(target, content):
            copied.append(source.name)
        elif not target.is_file() or target.read_bytes() != content:
            kept.append(source.name)
    return copied, kept


def _create(path: Path, content: bytes) -> bool:
    """Write a new file, whole or not at all. False if something has that name already."""
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise
    return True
