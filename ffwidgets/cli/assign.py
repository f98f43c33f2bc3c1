"""`ffwidgets assign ROSTER --out DIR`: a mystery cell for each student."""

import argparse
import secrets
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ffwidgets.cli.files import reason, typed_path
from ffwidgets.course.assignment.handouts import write_assignment
from ffwidgets.course.assignment.key import make_key
from ffwidgets.course.assignment.roster import Roster, read_roster
from ffwidgets.course.assignment.roster_file import MOST_BYTES

_SEED_BITS = 128
_GUESSABLE = 10**12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "roster", metavar="ROSTER", type=typed_path, help="the class list: text, CSV or .xlsx"
    )
    parser.add_argument(
        "--out", metavar="DIR", type=typed_path, required=True, help="a new folder; the key goes beside it"
    )
    parser.add_argument("--seed", metavar="N", type=int, help="to repeat an assignment; random by default")
    add = parser.add_argument_group("to correct how the roster is read").add_argument
    add(
        "--name-column",
        action="append",
        metavar="NAME",
        help="its heading, or its number from 1; repeat it to join columns",
    )
    add("--first-row", type=int, metavar="N", help="the row of the first student, from 1")
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--encoding", metavar="NAME", help="the code page, such as cp1250, if not Unicode")


def run(arguments: argparse.Namespace) -> int:
    roster = _roster(arguments)
    print(*roster.notes, sep="\n")
    seed = secrets.randbits(_SEED_BITS) if arguments.seed is None else arguments.seed
    folder = arguments.out
    with _exiting_when_terminated():
        key_path = write_assignment(make_key(roster.students, seed), folder)
    count = len(roster.students)
    print(
        f"\nWrote {count} {'folder' if count == 1 else 'folders'} in {folder}. Give each student their own."
    )
    print(f"Keep the key to yourself: {key_path}")
    print(f'To mark: ffwidgets mark "{key_path}" HANDINS --out MARKS')
    if abs(seed) < _GUESSABLE:
        print(
            "A student could guess so short a seed, and work out the answers. For credit, leave --seed out."
        )
    return 0


@contextmanager
def _exiting_when_terminated() -> Iterator[None]:
    """Turn `kill` or a closed terminal into an ordinary exit, so that half-written files are removed."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    usual = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]

    def leave(number: int, _frame: object) -> None:
        for each in usual:
            signal.signal(each, signal.SIG_IGN)  # a second signal must not cut the cleaning short
        sys.exit(128 + number)

    if threading.current_thread() is not threading.main_thread():
        usual = []  # only the main thread may set handlers
    for number in usual:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in usual:
            signal.signal(number, signal.SIG_DFL)


def _roster(arguments: argparse.Namespace) -> Roster:
    try:
        with arguments.roster.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        return read_roster(
            data,
            name_columns=arguments.name_column or (),
            first_row=arguments.first_row,
            sheet=arguments.sheet,
            encoding=arguments.encoding,
        )
    except (ValueError, OSError) as error:
        raise ValueError(f"{arguments.roster}: {reason(error)}") from None
