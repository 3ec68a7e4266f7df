"""The table in a JSON file: a list of rows, rows under their keys, or a list for each column."""

import json
from collections.abc import Iterator
from typing import Any

from geosolar.errors import InputError
from geosolar.readers.tables import header_rows, limits
from geosolar.readers.tables.files import NothingToRead, Source
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.text.encoding import Text
from geosolar.readers.tables.workbooks import table_of_rows

_DEEPEST = 4


def read_json(source: Source, request: Request) -> Table:
    """The longest table in it. The single values beside that become lines such as "latitude: 52.5" above it."""
    if source.size > limits.JSON_BYTES:
        raise InputError(
            f"{source.name} is over {limits.size_text(limits.JSON_BYTES)}, the limit for JSON. Save it as CSV."
        )
    text = Text(source, request.encoding).whole().decode()
    try:
        content = _parsed(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name} is cut off or damaged JSON ({error}). Download it again.") from error
    found = max(_tables(content, {}, [], 0), key=lambda table: len(table[1]), default=None)
    if found is None:
        raise NothingToRead(f"{source.name} is JSON without a list of rows or a list for each column. Save it as CSV.")
    names, rows, units, lines = found
    limits.check_table(source.name, columns=len(names))
    headers = header_rows.distinct_headers(names)
    stated = {header: str(units[name]) for header, name in zip(headers, names, strict=True) if name in units}
    body = [[_cell(value) for value in row] for row in rows]
    return table_of_rows(source.name, body, headers, stated, request, preamble=tuple(lines), kind="JSON")


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        return [json.loads(line) for line in text.splitlines() if line.strip()]


def _cell(value: Any) -> Any:
    is_plain = isinstance(value, float | str) or (type(value) is int and abs(value) < 2**53)
    return value if is_plain else "" if value is None else json.dumps(value)


def _tables(
    node: Any, units: Any, lines: list[str], depth: int
) -> Iterator[tuple[list[str], list[list[Any]], dict[str, Any], list[str]]]:
    """Each with its names, rows, units and lines above."""
    units = units if isinstance(units, dict) else {}
    if isinstance(node, list) and node and all(isinstance(row, dict) for row in node):
        names = list(dict.fromkeys(name for row in node for name in row))
        if 1 < len(names) <= limits.COLUMNS:
            yield names, [[row.get(name) for name in names] for row in node], units, lines
    elif isinstance(node, dict) and depth < _DEEPEST:
        lines = lines + [f"{key}: {value}" for key, value in node.items() if isinstance(value, str | int | float)]
        if len(node) > 2 and all(isinstance(row, dict) and key[:1].isdigit() for key, row in node.items()):
            keys = sorted(node, key=lambda key: (len(key), key))  # dates, days or the numbers of the rows
            yield from _tables([{"": key} | node[key] for key in keys], units, lines, depth + 1)
        lists = {key: value for key, value in node.items() if isinstance(value, list) and value}
        if len(lists) > 1 and len({len(column) for column in lists.values()}) == 1:
            yield list(lists), [list(row) for row in zip(*lists.values(), strict=True)], units, lines
        for key, value in node.items():
            yield from _tables(value, node.get(f"{key}_units"), lines, depth + 1)
