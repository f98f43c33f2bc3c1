"""A JSON document to rows: each table in it, under a title made of the names around it."""

import json
from collections.abc import Iterator
from itertools import zip_longest

from ffwidgets.files.grid import Row
from ffwidgets.files.limits import MAX_CELLS, check_limit
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.tables.names import is_key_name

_MAX_FIELDS = 50


def json_rows(text: str) -> list[Row]:
    """The rows, numbered by their places in their lists. None if the text is not JSON."""
    if not text.lstrip().startswith(("{", "[")):
        return []
    check_limit(text.count(","), MAX_CELLS, "cells")
    try:
        return list(_rows(json.loads(text), ""))
    except (ValueError, RecursionError):
        return []


def _rows(node: object, title: str) -> Iterator[Row]:
    if isinstance(node, dict):
        yield from _object_rows(node, title)
    elif isinstance(node, list) and _is_table(node):
        yield 0, [title]
        if isinstance(node[0], dict):
            fields = list(node[0])[:_MAX_FIELDS]
            yield 0, fields
            yield from enumerate(([_cell(record.get(field)) for field in fields] for record in node), 1)
        else:
            yield from enumerate(([_cell(value) for value in record] for record in node), 1)
    elif isinstance(node, list):
        for item in node:
            yield from _rows(item, title)


def _object_rows(node: dict[str, object], title: str) -> Iterator[Row]:
    """Lists of numbers in one object are the columns of a table."""
    names = [str(value) for key, value in node.items() if isinstance(value, str) and is_key_name(key)]
    own_title = " ".join([title, *names]).strip()[-100:]
    columns = {key: value for key, value in node.items() if isinstance(value, list) and _is_series(value)}
    if len(columns) > 1:
        yield 0, [own_title]
        yield 0, list(columns)[:_MAX_FIELDS]
        records = zip_longest(*list(columns.values())[:_MAX_FIELDS])
        yield from enumerate(([_cell(value) for value in record] for record in records), 1)
    for key, value in node.items():
        if isinstance(value, dict | list) and key not in columns:
            yield from _rows(value, f"{own_title} {key}" if isinstance(value, dict) else own_title)


def _is_series(items: list[object]) -> bool:
    return len(items) >= MIN_POINTS and not any(isinstance(item, dict | list) for item in items)


def _is_table(items: list[object]) -> bool:
    """Whether the items are all flat objects, or all flat lists."""
    records = [list(item.values()) if isinstance(item, dict) else item for item in items]
    return (
        len(items) > 1
        and len({type(item) for item in items}) == 1
        and all(isinstance(r, list) and not any(isinstance(v, dict | list) for v in r) for r in records)
    )


def _cell(value: object) -> str:
    return "" if value is None else str(value)
