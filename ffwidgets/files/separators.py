"""Lines of text to cells. The separator is the one that frees the most numbers."""

import csv
import re
from collections.abc import Iterator, Sequence

from ffwidgets.files.limits import MAX_CELLS, check_limit
from ffwidgets.files.numbers import is_number

#: The earlier wins a near tie. The wide marks are Chinese and Japanese, and " " is any run of spaces.
_SEPARATORS = ("\t", ";", "|", "&", "；", "，", "、", ",", " ")
_ANY_SEPARATOR = re.compile(r"[\s;|]+|,\s+|^,$")
_QUOTED_LINE_BREAK = re.compile(r'(?<![^\n\t,;])("[^"\n\t,;]{1,80})\n([^"\n]{1,80}")(?![^\n\t,;])')
_WRAPPING = re.compile(  # brackets round a row of numbers, and the end of a row in LaTeX
    r"^ {0,9}[(\[]{1,2}( {0,9}[-+.\deE]+[,; \t][-+.\deE,; \t]+)[)\]]{1,2},?$|\\\\ ?(?:\\hline)?$", re.M
)
_RUN_TOGETHER = re.compile(r"([eE][-+]\d\d)(?=-\d?\.\d)")  # fixed widths leave no room for a minus
_TIME_STAMP = re.compile(  # as a serial monitor puts before each line
    r"^(?:[\d:.]{8,15} ?(?:->|>|→)|\[(?:[-/\d]{8,10}[ T])?\d\d?:[\d:.]{2,15}\]) ?", re.M
)
_LIST_NUMBER = re.compile(r"^ {0,9}\d{1,3}\) {1,9}(?=[-+]?\d)", re.M)  # the 3) of a numbered list
_TWO_KINDS_OF_COMMA = re.compile(
    r"^[^.;\t\n]{0,40}\d,\d{1,9}(?: ?\w{1,2})?, {1,3}-?\d{1,9},\d[^.;\t\n]{0,40}$", re.M
)
_SPACED_UNCERTAINTY = re.compile(r"(?<=\d) {1,3}(±|\+/?-) {1,3}(?=\d)")
_NAMED_LIST = re.compile(  # V = [0, 0.1, 0.2], from a program, perhaps with its unit in a comment
    r"^([^\W\d][^=:\n]{0,30}?) ?[=:] ?(?:[\w.]{1,12}\()?[\[{]([-+.\deE,; ]+)[\]}]\)?;?"
    r"(?: {0,9}[#%] ?(?:in )?([^\t\n]{1,20}))?$",
    re.M,
)
_RESISTOR = re.compile(
    r" ?\d+(?:\.\d+|,\d+)? ?(?:[kKMR]\d{0,2}|[kM]?(?:[ΩΩ]|[Oo]hms?)) ?"
)  # 470R, 4k7 or 1 kΩ
_LABEL_AND_UNITS = re.compile(r"\s*\w+((?:\s+\w+ ?[(\[][^()\[\]]{1,12}[)\]]){2,})\s*")
_NEAR_TIE = 0.6
_SAMPLE_LINES = 400
_SAMPLE_WIDTH = 1000


def split_lines(text: str) -> list[str]:
    """The lines, less what a program wraps round them. A break within a quoted heading becomes a space."""
    text = _SPACED_UNCERTAINTY.sub(r"\1", _LIST_NUMBER.sub("", _TIME_STAMP.sub("", text)))
    start = text[: _SAMPLE_LINES * 10]
    if 2 * len(_TWO_KINDS_OF_COMMA.findall(start)) > start.count("\n"):  # 0,52, 31,4
        text = text.replace(", ", "\t")
    text = _NAMED_LIST.sub(_list_as_row, text)
    text = _RUN_TOGETHER.sub(r"\1 ", _WRAPPING.sub(r"\1", text))
    return (_QUOTED_LINE_BREAK.sub(r"\1 \2", text) if '"' in text else text).split("\n")


def _list_as_row(match: re.Match[str]) -> str:
    name, values, comment = match.groups()
    return "\t".join([f"{name} ({comment})" if comment else name, *re.split(r"[,; ]+", values.strip())])


def split_rows(lines: Sequence[str]) -> Iterator[list[str]]:
    """Each line's cells."""
    separator = _find_separator(lines)
    if separator == " ":
        return _split_at_spaces(lines)
    check_limit(sum(line.count(separator) + 1 for line in lines), MAX_CELLS, "cells")
    return (split_line(line, separator) for line in lines)


def _split_at_spaces(lines: Sequence[str]) -> Iterator[list[str]]:
    """Under headings such as `Sample V(V) I(mA)`, a label with spaces, such as `Cell 1`, stays one cell."""
    count = 0  # of the headings after the label's
    for line in lines:
        cells = split_line(line, " ")
        if line.rstrip().endswith((")", "]")) and (found := _LABEL_AND_UNITS.fullmatch(line[:_SAMPLE_WIDTH])):
            count = len(re.findall(r"[(\[]", found[1]))
        elif 0 < count < len(cells) - 1:
            label, numbers = cells[:-count], cells[-count:]
            if not all(map(is_number, label)) and all(map(is_number, numbers)):
                cells = [" ".join(label), *numbers]
        yield cells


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
    scores = dict.fromkeys(_SEPARATORS, 0)
    for line in sample:
        freed = {mark: _numbers_freed(split_line(line, mark)) for mark in _SEPARATORS[:-1] if mark in line}
        if freed.get(",") and ", " not in line and " " in line.strip() and all(map(is_number, line.split())):
            del freed[","]  # 0,10 187,0 is two numbers, and holds no 10 187
        # Spaces count only where no mark does: they also part the words and numbers of "Cell 1 run 2".
        freed[" "] = 0 if any(freed.values()) else _numbers_freed(split_line(line, " "))
        for mark, count in freed.items():
            scores[mark] += count
    return next(mark for mark in _SEPARATORS if scores[mark] >= _NEAR_TIE * max(scores.values()))


def _numbers_freed(cells: list[str]) -> int:
    """How many cells are numbers; 0 if only one is, or if some numbers are still stuck together."""
    others = [cell.strip() for cell in cells if not is_number(cell) and not _RESISTOR.fullmatch(cell)]
    count = len(cells) - len(others)
    return 0 if count < 2 or any(map(_is_stuck, others)) else count


def _is_stuck(cell: str) -> bool:
    pieces = _ANY_SEPARATOR.split(cell)
    return len(pieces) > 1 and all(not piece or is_number(piece) for piece in pieces)
