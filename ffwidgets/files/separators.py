"""Lines of text to cells. The separator is the one that frees the most numbers."""

import csv
import re
from collections.abc import Iterator, Sequence

from ffwidgets.files.grid import is_number
from ffwidgets.measured.reading.limits import MAX_CELLS, check_limit

_SEPARATORS = ("\t", ";", "|", "&", ",", " ")  # the earlier wins a near tie; " " is any run of spaces
_ANY_SEPARATOR = re.compile(r"[\s;|]+|,\s+|^,$")
_QUOTED_LINE_BREAK = re.compile(r'(?<![^\n\t,;])("[^"\n\t,;]{1,80})\n([^"\n]{1,80}")(?![^\n\t,;])')
_WRAPPING = re.compile(  # brackets round a row of numbers, and the end of a row in LaTeX
    r"^ {0,9}[(\[]{1,2}( {0,9}[-+.\deE]+[,; \t][-+.\deE,; \t]+)[)\]]{1,2},?$|\\\\ ?(?:\\hline)?$", re.M
)
_RUN_TOGETHER = re.compile(r"([eE][-+]\d\d)(?=-\d?\.\d)")  # fixed widths leave no room for a minus
_SAMPLE_LINES = 400
_SAMPLE_WIDTH = 1000


def split_lines(text: str) -> list[str]:
    """The lines. A break within a quoted heading becomes a space."""
    text = _RUN_TOGETHER.sub(r"\1 ", _WRAPPING.sub(r"\1", text))
    return (_QUOTED_LINE_BREAK.sub(r"\1 \2", text) if '"' in text else text).split("\n")


def split_rows(lines: Sequence[str]) -> Iterator[list[str]]:
    """Each line's cells."""
    separator = _find_separator(lines)
    if separator != " ":
        check_limit(sum(line.count(separator) + 1 for line in lines), MAX_CELLS, "cells")
    return (split_line(line, separator) for line in lines)


def split_line(line: str, separator: str) -> list[str]:
    """One line's cells, without their quotes. A stray quote spoils only its own line."""
    if '"' in line:
        if line.count('"') == 2 and line[0] == line[-1] == '"':
            line = line[1:-1]  # a spreadsheet took the whole line for one cell
        else:
            spaced = " ".join(line.split()) if separator == " " else line
            try:
                return next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
            except csv.Error:
                pass
    return line.split(None, MAX_CELLS) if separator == " " else line.split(separator)


def _find_separator(lines: Sequence[str]) -> str:
    filled = [line for line in lines if line]
    sample = [line[:_SAMPLE_WIDTH] for line in filled[:: 1 + len(filled) // _SAMPLE_LINES]]
    scores = {mark: sum(_numbers_freed(split_line(line, mark)) for line in sample) for mark in _SEPARATORS}
    return next(mark for mark in _SEPARATORS if scores[mark] >= 0.6 * max(scores.values()))


def _numbers_freed(cells: list[str]) -> int:
    """How many cells are numbers; 0 if only one is, or if some numbers are still stuck together."""
    others = [cell.strip() for cell in cells if not is_number(cell)]
    count = len(cells) - len(others)
    return 0 if count < 2 or any(map(_is_stuck, others)) else count


def _is_stuck(cell: str) -> bool:
    pieces = _ANY_SEPARATOR.split(cell)
    return len(pieces) > 1 and all(not piece or is_number(piece) for piece in pieces)
