"""`ffwidgets mark KEY HANDINS... --out DIR`: a gradebook, feedback and the class's mistakes."""

import argparse
from pathlib import Path

from ffwidgets.cli.files import matches, reason, typed_path
from ffwidgets.course.assignment.gradebook import earlier_results
from ffwidgets.course.assignment.handins import find_handins
from ffwidgets.course.assignment.key import Key, read_key
from ffwidgets.course.assignment.marking import mark_class, merged
from ffwidgets.course.assignment.marks_folder import earlier_gradebook, write_marks
from ffwidgets.course.assignment.names import on_disk
from ffwidgets.course.assignment.reports import class_report, feedback_path, report_files
from ffwidgets.files.limits import MAX_BYTES

_LINES_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "key", metavar="KEY", type=typed_path, help="the TEACHER-KEY.json file that assign wrote"
    )
    parser.add_argument(
        "handins", metavar="HANDINS", nargs="+", help="folders, zips or files; wildcards work"
    )
    parser.add_argument(
        "--out", metavar="DIR", type=typed_path, required=True, help="the folder for the marks"
    )


def run(arguments: argparse.Namespace) -> int:
    key_path, folder = arguments.key, arguments.out
    key = _key(key_path)
    places = [place for pattern in arguments.handins for place in _places(pattern)]
    if folder.resolve() in [place.resolve() for place in places]:
        raise ValueError(f"{folder} holds the hand-ins. Choose another --out.")
    try:
        earlier = earlier_results(earlier_gradebook(folder, key.seed), key.entries)
    except ValueError as error:
        raise ValueError(f"{folder}: {error}") from None
    results, unmarked = mark_class(key, find_handins(places, skip=[key_path, folder]))
    results = [merged(result, earlier.get(result.entry.mystery.code)) for result in results]
    files = report_files(results, unmarked, key.seed)
    for result in results:
        # Whatever is there says at least as much as "no answer file was found".
        if result.status == "missing" and (folder / on_disk(feedback_path(result))).exists():
            del files[feedback_path(result)]
    write_marks(files, folder, key.seed)
    print(class_report(results, unmarked, most=_LINES_SHOWN))
    if kept := sum(result.is_earlier and bool(result.marks) for result in results):
        print(f"Kept the earlier marks and feedback of {kept} of them.")
    print(f"Wrote {', '.join(name for name in files if '/' not in name)} and the feedback in {folder}")
    return 0


def _key(path: Path) -> Key:
    try:
        with path.open("rb") as file:
            return read_key(file.read(MAX_BYTES + 1))
    except (ValueError, OSError) as error:
        raise ValueError(f"The key, {path}: {reason(error)}") from None


def _places(pattern: str) -> list[Path]:
    found = [Path(name) for name in matches(pattern)]
    if not found:
        raise ValueError(f"{pattern} does not exist. Give the folder or zip archive that holds the hand-ins.")
    return found
