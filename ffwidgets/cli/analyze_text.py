"""The results of `ffwidgets analyze` as lines for people to read."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ffwidgets.measured.analysis.formatting import amount, interval
from ffwidgets.measured.analysis.rows import Row, batch_notes
from ffwidgets.measured.notes import Advice, Note, worded

#: Each column that a summary may have, with its heading and its unit.
_QUANTITIES = {
    "v_oc": ("V_oc", "V"),
    "i_sc": ("I_sc", "A"),
    "v_mp": ("V_mp", "V"),
    "i_mp": ("I_mp", "A"),
    "ff": ("FF", ""),
    "efficiency": ("Efficiency", "%"),
    "ideality": ("n", ""),
    "resistance_series": ("R_s", "Ω"),
    "resistance_shunt": ("R_sh", "Ω"),
}
#: The routine notes of a fit that change how its row should be read.
_IN_VIEW = {"beyond_v_oc", "assumed_temperature_k", "assumed_cells_in_series"}
#: Keywords that only Python takes, in plain words.
_NO_FLAG = {"v_range": "a range of voltage in the data panel", "model": "the model in the data panel"}


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that a file cannot steer the terminal."""
    return "".join(
        ascii(letter)[1:-1] if unicodedata.category(letter) in ("Cc", "Cf", "Cs", "Zl", "Zp") else letter
        for letter in text
    )


def in_flags(message: Note | Exception | None) -> str:
    """A note or an error, with its advice in the command's terms: `--voltage-unit mV`."""
    return "" if message is None else getattr(message, "strerror", None) or worded(message, _as_flags)


def _as_flags(advice: Advice) -> str:
    def flag(keyword: str, value: object) -> str:
        name = keyword.replace("_", "-")
        if isinstance(value, bool):
            return f"--{name}" if value else f"--no-{name}"
        return _NO_FLAG.get(keyword) or f"--{name} {'' if value is None else value}".rstrip()

    return "give " + " and ".join(map(flag, advice, advice.values()))


def table_lines(rows: Sequence[Row]) -> Iterator[str]:
    """Numbered warnings, then the table, then its other notes."""
    notes = sorted((note for row in rows for note in _listed(row)), key=lambda note: not note.is_warning)
    is_warning = {in_flags(note): note.is_warning for note in notes}
    numbers = {text: number for number, text in enumerate(is_warning, 1)}
    yield from (f"Warning: {in_flags(note)}" for note in batch_notes(rows))
    yield from (f"Warning {numbers[text]}: {printable(text)}" for text in numbers if is_warning[text])
    if any(is_warning.values()) or batch_notes(rows):
        yield ""
    records = [
        {
            "File": printable(row.file),
            "Sweep": printable(row.values.get("label", "")),
            **_results(row),
            "Notes": ",".join(map(str, sorted({numbers[in_flags(note)] for note in _listed(row)}))),
        }
        for row in rows
    ]
    yield from _aligned(records)
    yield ""
    if any(row.hysteresis_index is not None for row in rows):
        yield "Hysteresis is (P_reverse - P_forward)/P_reverse, at maximum power."
    if any(row.values.get("undetermined") for row in rows):
        yield "A value marked ? is not determined by the points."
    yield from (f"{numbers[text]:>3}  {printable(text)}" for text in numbers if not is_warning[text])


def summary_lines(groups: Sequence[Mapping[str, Any]], rows: Sequence[Row]) -> Iterator[str]:
    """Any warnings, once each, and then a line for each quantity of each group."""
    notes = [*batch_notes(rows), *(note for row in rows for note in row.notes if note.is_warning)]
    first_of_kind = {note.code: note for note in reversed(notes)}
    for code, note in reversed(first_of_kind.items()):
        more = sum(each.code == code for each in notes) - 1
        yield f"Warning: {printable(in_flags(note))}" + f" ({more} more like it.)" * bool(more)
    yield from _aligned(
        [
            {
                "Group": printable(each["group"]),
                "Quantity": _QUANTITIES[each["quantity"]][0],
                "Count": str(each["count"]),
                "Not determined": str(each["left_out"] or ""),
                **{
                    name.upper() if name == "sd" else name.title(): _value(each["quantity"], each[name], each)
                    for name in ("median", "mean", "sd", "min", "max")
                },
            }
            for each in groups
        ]
    )


def _listed(row: Row) -> list[Note]:
    """A row's notes, less the fit's routine ones. Those would bury the table, and CSV and JSON have them."""
    found = row.results
    reason = [found.explanation.reason] if found and found.explanation else []
    of_the_fit = [*reason, *found.fit_notes] if found else []
    return [note for note in row.notes if note.is_warning or note.code in _IN_VIEW or note not in of_the_fit]


def _results(row: Row) -> dict[str, str]:
    values, cells = row.values, {}
    for name, (heading, _) in _QUANTITIES.items():
        is_open = name in values.get("undetermined", "").split()
        cells[heading] = _value(name, values.get(name), values) + "?" * is_open
        if name == "ff":
            cells["FF"] = cells["FF"] or ("dark" if values.get("is_light") is False else "failed")
            cells["FF interval"] = interval(values["ff_low"], values["ff_high"]) if "ff_low" in values else ""
    cells["Main loss"] = (values.get("cause") or "").replace("cause_", "").replace("_", " ")
    cells["Hysteresis"] = "" if row.hysteresis_index is None else f"{row.hysteresis_index:+.3f}"
    return cells


def _value(name: str, value: float | None, record: Mapping[str, Any]) -> str:
    if value is None:
        return ""
    if name in ("ff", "efficiency"):
        return f"{value:.4f}" if name == "ff" else f"{value:.2%}"
    return amount(value, _QUANTITIES[name][1], record["current_unit"])


def _aligned(records: Sequence[Mapping[str, str]]) -> Iterator[str]:
    """A heading and the records in columns, less any column that is empty."""
    columns = [
        [heading, *(record[heading] for record in records)] for heading in (records[0] if records else ())
    ]
    columns = [cells for cells in columns if any(cells[1:])]
    widths = [max(map(len, cells)) for cells in columns]
    for line in zip(*columns, strict=True):
        yield "  ".join(map(str.ljust, line, widths)).rstrip()
