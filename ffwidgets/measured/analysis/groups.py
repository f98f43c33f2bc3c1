"""A batch of sweeps in groups, and the spread of each group's results."""

import math
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any

from ffwidgets.measured.analysis.rows import FORMAT_VERSION, Row

SUMMARY_COLUMNS = (
    *("group", "quantity", "count", "left_out", "median", "mean", "sd", "min", "max"),
    *("current_unit", "format_version"),
)
_LONG_NAME = 24
_SUMMARIZED = ("v_oc", "i_sc", "ff", "efficiency", "ideality", "resistance_series", "resistance_shunt")
_IN_UNITS_OF_CURRENT = ("i_sc", "resistance_series", "resistance_shunt")


def sweep_names(rows: Sequence[Row]) -> list[str]:
    """What tells each sweep from the others: its label within one file, and else its file's name too."""
    counts = Counter(row.file for row in rows)
    labels = [row.sweep.label if row.sweep else "" for row in rows]
    names = [
        (label or _stem(row)) if len(counts) == 1 else _stem(row) + f": {label}" * (counts[row.file] > 1)
        for row, label in zip(rows, labels, strict=True)
    ]
    return _without_shared_words(names) if max(map(len, names), default=0) > _LONG_NAME else names


def _without_shared_words(names: list[str]) -> list[str]:
    """Instruments put the date and the set-up in every name. Each run of such words becomes an ellipsis."""
    pieces = [re.split(r"([\s_:.-]+)", name) for name in names]
    shared = set.intersection(*({*words[::2]} for words in pieces))
    shortened = [
        "".join("…" if k % 2 == 0 and word in shared else word for k, word in enumerate(words))
        for words in pieces
    ]
    shortened = [re.sub(r"[\s_:.-]*…[\s_:.…-]*", "…", name) for name in shortened]
    return shortened if len({*shortened}) == len({*names}) > 1 else names


def _stem(row: Row) -> str:
    return PurePath(row.file).stem


def _sample(row: Row) -> str:
    """A file's name without the number of its cell or pixel: `annealed` for `annealed_3.csv`."""
    name = re.sub(r"[\s_.(-]*\d+\)?$", "", stem := _stem(row))
    if name == stem:
        return stem
    return re.sub(r"[\s_.-]*(pixel|px|cell|run)$", "", name, flags=re.I) or name or stem


def _label(row: Row) -> str:
    """A sweep's label without its numbers: `Control reverse` for `Control 2 reverse`."""
    return " ".join(re.sub(r"[\s_-]*\d+", " ", row.sweep.label if row.sweep else "").split()) or "unnamed"


#: Each way to group, by the name that `--group-by` takes.
GROUPINGS: dict[str, Callable[[Row], str]] = {
    "sample": _sample,
    "file": _stem,
    "direction": lambda row: (row.sweep and row.sweep.direction) or "unknown",
    "label": _label,
    "none": lambda _: "all",
}


def grouped(rows: Sequence[Row], by: str | None = None) -> dict[str, list[Row]]:
    """The rows that have a fill factor, by group."""
    groups, by = defaultdict(list), by or usual_grouping(rows)
    # Files of one name in two folders, such as before and after annealing, are not one sample.
    by_folder = by in ("sample", "file") and len({PurePath(row.file).parent for row in rows}) > 1
    for row in rows:
        if row.results and row.results.measured:
            folder = PurePath(row.file).parent.name if by_folder else ""
            groups[f"{folder}/" * bool(folder) + GROUPINGS[by](row)].append(row)
    return dict(groups)


def usual_grouping(rows: Sequence[Row]) -> str:
    """The first way to group that gives several groups, with two sweeps to a group on average."""
    for by in GROUPINGS:
        groups = grouped(rows, by)
        if 2 <= len(groups) <= sum(map(len, groups.values())) / 2:
            return by
    return "none"


def column(rows: Sequence[Row], name: str) -> list[float]:
    """The values in one column. A fitted value that the points do not determine is left out."""
    records = [row.values for row in rows if row.results]
    if name in _IN_UNITS_OF_CURRENT and len({record["current_unit"] for record in records}) > 1:
        return []  # amperes and densities cannot be compared
    return [
        record[name]
        for record in records
        if record.get(name) not in (None, math.inf) and name not in record.get("undetermined", "").split()
    ]


def summary(rows: Sequence[Row], by: str | None = None) -> list[dict[str, Any]]:
    """A record for each quantity of each group. `sd` is the sample's standard deviation.

    `left_out` counts the group's sweeps that have no value, or one that their points do not determine.
    """
    return [
        {
            "group": group,
            "quantity": name,
            "count": len(values),
            "left_out": len(members) - len(values),
            "median": statistics.median(values),
            "mean": statistics.fmean(values),
            "sd": statistics.stdev(values) if len(values) > 1 else None,
            "min": min(values),
            "max": max(values),
            "current_unit": members[0].values["current_unit"] if name in _IN_UNITS_OF_CURRENT else None,
            "format_version": FORMAT_VERSION,
        }
        for group, members in grouped(rows, by).items()
        for name in _SUMMARIZED
        if (values := column(members, name))
    ]
