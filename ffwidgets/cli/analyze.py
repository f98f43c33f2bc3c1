"""`ffwidgets analyze FILE...`: V_oc, I_sc and the fill factor of every sweep in lab files."""

import argparse
import io
import json
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ffwidgets.cli.analyze_text import in_flags, printable, summary_lines, table_lines
from ffwidgets.cli.files import matches, typed_path
from ffwidgets.core.text import parse_number, to_csv
from ffwidgets.measured.analysis.batch import batch_conditions, read_rows
from ffwidgets.measured.analysis.groups import GROUPINGS, SUMMARY_COLUMNS, column, grouped, summary
from ffwidgets.measured.analysis.rows import Row, as_records, as_table, batch_notes
from ffwidgets.measured.notes import counted
from ffwidgets.measured.reading import CURRENT_UNITS, VOLTAGE_UNITS, list_columns, read_iv
from ffwidgets.measured.sweep import Sweep

#: The keywords of `read_iv`. Each has a flag of the same name.
_OVERRIDES = (
    "voltage_column",
    "current_column",
    "sheet",
    "voltage_unit",
    "current_unit",
    "flip_voltage",
    "flip_current",
    "illuminated",
    "area_cm2",
    "decimal",
)
_OR_NUMBER = "or its number from 1; repeatable"
_FORMATS, _PICTURES = (".csv", ".json", ".txt"), (".png", ".svg", ".pdf")
#: One file's sweeps are counted off in steps of this many.
_PROGRESS_STEP = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="text files or workbooks; wildcards work")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print CSV, one row a sweep")
    output.add_argument("--json", action="store_true", help="print a JSON list, one object a sweep")
    add = parser.add_argument_group("to correct how the files are read").add_argument
    for flag in ("--voltage-column", "--current-column"):
        add(flag, action="append", type=_name_or_number, metavar="NAME", help=f"its heading, {_OR_NUMBER}")
    add("--sheet", action="append", metavar="NAME", help=f"a sheet's name, {_OR_NUMBER}")
    add("--voltage-unit", metavar="UNIT", help=f"the file's: {', '.join(VOLTAGE_UNITS)}")
    add("--current-unit", metavar="UNIT", help=f"the file's: {', '.join(CURRENT_UNITS).replace('µ', 'u')}")
    add("--flip-voltage", action=argparse.BooleanOptionalAction, help="change the voltage's sign, or keep it")
    add("--flip-current", action=argparse.BooleanOptionalAction, help="change the current's sign, or keep it")
    add("--illuminated", action=argparse.BooleanOptionalAction, help="take every sweep as lit, or as dark")
    add("--area-cm2", type=_number, metavar="AREA", help="divide the current by this area, in cm2")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add = parser.add_argument_group("to get more").add_argument
    add("--fit", action="store_true", help="fit one diode to each sweep")
    add("--irradiance-w-m2", type=_number, metavar="G", help="the light, for efficiencies; one sun is 1000")
    add("--temperature-k", type=_number, metavar="T", help="for the fitted ideality; 298.15 by default")
    add("--cells-in-series", type=_number, metavar="N", help="for the fitted ideality; 1 by default")
    add("--summary", action="store_true", help="give each group's median and spread, in place of the rows")
    add("--group-by", choices=[*GROUPINGS], metavar="WHAT", help=f"one of: {', '.join(GROUPINGS)}")
    add("--plot", type=typed_path, metavar="FILE", help="save the curves and box plots: .png, .svg or .pdf")
    add("--out", type=typed_path, metavar="FILE", help="write to a file: .csv (for Excel too), .json or .txt")
    add("--unreadable", action="store_true", help="give a file that cannot be read a row, with its error")
    add("--strict", action="store_true", help="exit with 1 if there is any warning")


def run(arguments: argparse.Namespace) -> int:
    files = [file for pattern in arguments.files for file in _files(pattern)]
    kind = _output_kind(arguments, files)
    rows = _rows(files, arguments)
    read = [row for row in rows if row.results]
    text = _text(rows if arguments.unreadable else read, kind, arguments)
    if arguments.out:
        # Without a byte-order mark, Excel takes a CSV file to be in the local code page.
        arguments.out.write_bytes(text.encode("utf-8-sig" if kind == ".csv" else "utf-8"))
    else:
        _print(text, kind)
    failures = [row for row in rows if row.failure]
    for row in failures:
        where = ", ".join([row.file, *([row.sweep.label] if row.sweep else [])])
        print(f"ffwidgets analyze: {printable(f'{where}: {in_flags(row.failure)}')}", file=sys.stderr)
    if arguments.plot:
        _plot(read, arguments.plot, arguments.group_by)
    warnings = len(batch_notes(read)) + sum(note.is_warning for row in read for note in row.notes)
    if warnings and (arguments.strict or arguments.out or arguments.summary):
        print(f"ffwidgets analyze: the sweeps' notes hold {counted(warnings, 'warning')}.", file=sys.stderr)
    return 1 if failures or (warnings and arguments.strict) else 0


def _output_kind(arguments: argparse.Namespace, files: Sequence[str]) -> str:
    """The suffix of the format to write. Paths are checked here, before the work that they would waste."""
    inputs = {Path(file).resolve() for file in files}
    asked = ".json" if arguments.json else ".csv" if arguments.csv else None
    for flag, path, suffixes in (("--out", arguments.out, _FORMATS), ("--plot", arguments.plot, _PICTURES)):
        if path is None:
            continue
        if path.resolve() in inputs:
            raise ValueError(
                f"{flag} {path} is also one of the files to read. Choose another name or folder."
            )
        if path.suffix.lower() not in suffixes and not (flag == "--out" and asked):
            raise ValueError(f"{flag} is {path}, but must end in {', '.join(suffixes)}.")
        if not path.parent.is_dir():
            raise ValueError(f"{flag} is {path}, but there is no folder {path.parent}.")
    return asked or (arguments.out.suffix.lower() if arguments.out else ".txt")


def _rows(files: Sequence[str], arguments: argparse.Namespace) -> list[Row]:
    overrides = {name: getattr(arguments, name) for name in _OVERRIDES}
    conditions = batch_conditions(
        arguments.irradiance_w_m2, arguments.temperature_k, arguments.cells_in_series
    )
    rows = []
    for count, file in enumerate(files, 1):
        if len(files) > 1:
            _progress(f"Reading {count}/{len(files)}", file)
        read = partial(_read, Path(file).absolute(), overrides)
        found = read_rows(file, read, conditions, fit=arguments.fit, refusal=ValueError)
        for number, row in enumerate(found, 1):
            if row.results and row.results.fit and number % _PROGRESS_STEP == 0:  # asking for it fits it
                _progress(f"Fitting {number}/{len(found)}", file)
        rows += found
    if sys.stderr.isatty():
        _progress("", "")
    return rows


def _text(rows: Sequence[Row], kind: str, arguments: argparse.Namespace) -> str:
    groups = summary(rows, arguments.group_by) if arguments.summary else None
    if kind == ".json":
        return json.dumps(as_records(rows) if groups is None else groups, indent=2, allow_nan=False) + "\n"
    if kind == ".csv":
        table = as_table(rows) if groups is None else [SUMMARY_COLUMNS, *(each.values() for each in groups)]
        return to_csv([printable(cell) if isinstance(cell, str) else cell for cell in line] for line in table)
    lines = table_lines(rows) if groups is None else summary_lines(groups, rows)
    return "".join(f"{line}\n" for line in lines) if rows else ""


def _print(text: str, kind: str) -> None:
    """Output that is redirected is UTF-8 on every platform, and CSV keeps its own line ends."""
    if isinstance(sys.stdout, io.TextIOWrapper) and (kind == ".csv" or not sys.stdout.isatty()):
        sys.stdout.reconfigure(
            encoding="utf-8", errors="backslashreplace", newline="" if kind == ".csv" else None
        )
    print(text, end="", flush=True)


def _plot(rows: Sequence[Row], path: Path, by: str | None) -> None:
    from ffwidgets.scenes import batch, saving, sheet

    groups = grouped(rows, by)
    if not groups:
        raise ValueError("No sweep has a fill factor, so there is nothing to plot.")
    scenes = [batch.overlay_scene(groups)]
    if sum(map(len, groups.values())) > 1:
        quantities = ("ff", "efficiency", "v_oc") if column(rows, "efficiency") else ("ff",)
        scenes += [batch.box_scene(groups, name) for name in quantities]
    saving.save(sheet.compose(scenes), path)


def _name_or_number(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() else text


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _files(pattern: str) -> list[str]:
    """The files that a wildcard names. Else the name itself, so that reading it says what is wrong."""
    return [name for name in matches(pattern) if not Path(name).is_dir()] or [str(typed_path(pattern))]


def _read(path: Path, overrides: dict[str, Any]) -> list[Sweep]:
    """`read_iv`, for which `--sheet 2024` is the sheet of that name if there is one, and else a number."""
    if any(choice.isdigit() for choice in overrides["sheet"] or ()):
        names = list_columns(path)
        sheets = [choice if choice in names else _name_or_number(choice) for choice in overrides["sheet"]]
        overrides = overrides | {"sheet": sheets}
    return read_iv(path, **overrides)


def _progress(count: str, file: str) -> None:
    """Say how far the work is, on stderr. A terminal keeps to one line."""
    if sys.stderr.isatty():
        print(f"{' ' * 24}\r{count}", end="\r", file=sys.stderr, flush=True)
    else:
        print(f"{count}: {printable(file)}", file=sys.stderr, flush=True)
