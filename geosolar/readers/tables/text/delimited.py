"""Text tables: their separator, header and column types, found from the first lines."""

import itertools
import math
import re
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pyarrow as pa

from geosolar.readers.tables import cells, header_rows, limits
from geosolar.readers.tables.files import Source, Unusable
from geosolar.readers.tables.listed_columns import with_listed_header, with_months_header
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.text.aligned_text import Ruler
from geosolar.readers.tables.text.encoding import Text
from geosolar.readers.tables.text.fixed_width import with_tabs
from geosolar.readers.tables.text.text_columns import REPEATED_WORDS, WORDS
from geosolar.readers.tables.text.text_rows import SEPARATORS, Body, named_width, split_lines
from geosolar.runtime.progress import Advance

_SAMPLE_ROWS = 200
_CODE = re.compile(r"0\d+|\d{16,}")
_NUMBER = re.compile(r"[+−-]?[\d.,'’ \xa0\u202f]*\d\.?([eE][+-]?\d+)?")
_FIXED_WIDTH_BYTES = 2**22
"""Such a file is rewritten whole, so it must fit into the first block."""
_BLOCKS_AHEAD = 2
"""Arrow parses these while this thread reads the next block and stores the last."""


def _find_header(name: str, lines: list[str]) -> tuple[str, header_rows.Layout]:
    def layouts(separators: str) -> list[tuple[str, header_rows.Layout]]:
        used = [mark for mark in separators if any(mark in line for line in lines)]
        found = {mark: header_rows.find_layout(split_lines(lines, mark), aligned=mark != " ") for mark in used}
        return [(mark, layout) for mark, layout in found.items() if layout]

    options = layouts("\t;|,")
    # Commas in the prose above a table that is parted by spaces can look like a small table.
    most = max((found.score[0] for _, found in options), default=0)
    if most < 3:
        is_parted = any(2 * sum(mark in line for line in lines) > len(lines) for mark in "\t;|,")
        least = 2 * most + 3 if options else int(is_parted)
        options = [each for each in layouts(" ") if each[1].score[0] >= least] or options
    if not options:
        within = f" in its first {limits.HEAD_ROWS:,} rows, the limit" if len(lines) > limits.HEAD_ROWS else ""
        raise Unusable(
            f"{name} has no header{within}: a row that names two or more columns, with rows of values under it. "
            "Add one, such as station,date,radiation_mj,sunshine_h. If each row is one quoted cell, split it first."
        )
    separator, found = max(options, key=lambda option: (option[1].score[0] > 0, option[1].score[1]))
    return separator, _aligned(found, lines[found.body_row :][:_SAMPLE_ROWS], separator)


def _by_places(
    block: bytes, lines: list[str], found: header_rows.Layout
) -> tuple[list[str], header_rows.Layout] | None:
    """The block's lines with tabs, and their layout, if names with spaces or a header of several rows call for that."""
    rows = [
        row for row in split_lines(lines[found.body_row :][:_SAMPLE_ROWS], " ") if any(map(header_rows.is_value, row))
    ]
    widths = {len(row) for row in rows}
    is_even = len(found.headers) in widths and all(
        len(row) <= len(found.headers) or all(map(header_rows.is_value, row[:2])) for row in rows
    )
    has_line_above = found.header_row > 0 and lines[found.header_row - 1].startswith("  ")
    if is_even and not has_line_above:
        return None
    tabbed = with_tabs(block.decode().split("\n"), found.header_row, found.body_row)
    layout = header_rows.find_layout(split_lines(tabbed[: len(lines)], "\t")) if tabbed else None
    return (tabbed, layout) if tabbed and layout and (not is_even or layout.names.worth > found.names.worth) else None


def _aligned(found: header_rows.Layout, rows: list[str], separator: str) -> header_rows.Layout:
    """Put names and units over their columns where the first columns have none."""
    if separator == " " and found.units:
        found = replace(found, units=dict(zip(found.headers[::-1], [*found.units.values()][::-1], strict=False)))
    rows = [row for row in rows if row]
    is_wider = all(len(row) == len(found.headers) + 1 and row[-1] for row in split_lines(rows, separator))
    if rows and is_wider and all(re.match(r'"\d+"', row) for row in rows):  # the row names of R's write.table
        return replace(found, headers=[header_rows.unnamed(0), *found.headers])
    return found


def _join_header_lines(lines: list[str]) -> list[str]:
    """Put a header with line breaks in its quoted cells, as Excel writes it, on one line."""
    for first, line in enumerate(lines[:20]):
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            for last in range(first + 1, min(first + 30, len(lines))):
                joined = " ".join(lines[first : last + 1])
                if joined.count('"') % 2 == 0:
                    if re.search(r"(^|[,;\t])-?\d+([.,-]\d+)*([,;\t]|$)", joined):
                        return lines
                    return [*lines[:first], joined, *[""] * (last - first), *lines[last + 1 :]]
            break
    return lines


def _plan(name: str, lines: list[str], separator: str, found: header_rows.Layout, request: Request) -> Body:
    """Decide the width, the decimal mark and each column's type from the first rows."""
    limits.check_table(name, columns=len(found.headers))
    sample = [
        row
        for row in split_lines(lines[found.body_row :][:_SAMPLE_ROWS], separator)
        if any(map(header_rows.is_value, row))
    ]
    sample = sample or list(split_lines(lines[found.body_row :][:_SAMPLE_ROWS], separator))
    named = named_width(found.headers)
    width = min((len(row) for row in sample if len(row) >= named), default=len(found.headers))
    if not any("".join(row[len(found.headers) :]).strip() for row in sample):
        headers = [*found.headers, *map(header_rows.unnamed, range(len(found.headers), width))][:width]
    else:
        headers = found.headers
    columns = {
        header: {row[place].strip() for row in sample if place < len(row)} for place, header in enumerate(headers)
    }
    wanted = request.choose(headers, found.units) or {headers[0]: True}
    numeric = [header for header in wanted if not wanted[header] and _is_numeric(columns[header])]
    decimal = cells.decimal_mark(itertools.chain(*(columns[header] for header in headers)))
    # The columns of a wide table are numbers too, though they are read as text.
    grouped = (cells.mark_by_grouping(columns[header]) for header in numeric or wanted)
    decimal = decimal or next(filter(None, grouped), None)
    if decimal is None and separator == ";" and any("," in "".join(columns[header]) for header in numeric):
        decimal = ","
    words = REPEATED_WORDS if request.categorical else WORDS
    types = {header: pa.float64() if header in numeric else words for header in headers if header in wanted}
    header_cells = [cell.strip() for cell in next(split_lines([lines[found.header_row]], separator))]
    body = Body(name, separator, headers, header_cells + [""] * width, types, decimal, found.body_row + 1)
    if separator == " ":
        body.ruler = Ruler.of(lines[found.header_row], lines[found.body_row :][:_SAMPLE_ROWS], len(headers))
    return body


def _is_numeric(sample: set[str]) -> bool:
    """Whether to try numbers. A column of codes with leading zeros is text, and so is one of words."""
    if any(map(_CODE.fullmatch, sample)):
        return False
    words = list(itertools.filterfalse(_NUMBER.fullmatch, sample))
    return 2 * sum(not cells.is_missing_word(cell) for cell in words) <= len(sample) - len(words)


def _first_lines(name: str, block: bytes) -> list[bytes]:
    """Enough lines to find the header in, and to sample the rows under it."""
    if not block.strip():
        raise Unusable(f"{name} is empty. Export or download it again.")
    most = limits.HEAD_ROWS + _SAMPLE_ROWS
    lines = block[: 2 * limits.LINE_BYTES].split(b"\n", most)[:most]
    return lines[:-1] if len(lines) < most and len(block) > 2 * limits.LINE_BYTES else lines


def _check_cells(source: Source, columns: int) -> None:
    """Count the lines of a file that is large enough to pass the limit, before its cells fill the memory."""
    if source.size > limits.TABLE_CELLS:
        feeds = returns = 0
        for piece in source.pieces():
            codes = np.frombuffer(piece, np.uint8)
            feeds += int(np.count_nonzero(codes == ord("\n")))
            returns += 0 if feeds else int(np.count_nonzero(codes == ord("\r")))
            limits.check_table(source.name, cells=(feeds or returns) * columns)


def read_delimited(source: Source, request: Request, advance: Advance, batch_rows: float = math.inf) -> Iterator[Table]:
    """The whole table, or pieces of it with at least `batch_rows` rows."""
    text = Text(source, request.encoding)
    blocks = text.blocks()
    block = next(blocks, b"")
    head = _first_lines(source.name, block)
    written = _join_header_lines([line.decode() for line in head])
    supplied = with_listed_header(written) or with_months_header(written)
    lines = supplied or written
    separator, found = _find_header(source.name, lines)
    replaced = written[found.header_row :][:1] if supplied else []
    parted = SEPARATORS[separator]
    if separator == " " and source.size < _FIXED_WIDTH_BYTES and (tabbed := _by_places(block, lines, found)):
        block, separator, parted = "\n".join(tabbed[0]).encode(), "\t", "aligned columns"
        head = _first_lines(source.name, block)
        lines, found = tabbed[0][: len(head)], tabbed[1]
    body = _plan(source.name, lines, separator, found, request)
    _check_cells(source, len(body.types))
    line_bytes = 1 + sum(map(len, head[found.body_row :])) / max(len(head) - found.body_row, 1)
    body.expected_rows = int(1.15 * min(source.size / line_bytes, batch_rows, 2**26))
    block = block[sum(len(line) + 1 for line in head[: found.body_row]) :]

    def table() -> Table:
        frame, numbers = body.take()
        kind, preamble = f"{text.encoding} text with {parted}", (*lines[: found.header_row], *replaced)
        notes = (*text.notes, *body.notes)
        read = Table(frame, source.name, found.units, preamble, tuple(body.headers), numbers, body.decimal, kind, notes)
        return replace(read, legend=body.legend, groups=found.groups)

    with ThreadPoolExecutor(1) as pool:
        ahead: deque[Future[tuple[bytes, pa.Table | None]]] = deque()
        for following in itertools.chain(blocks, [None]):
            if following is not None:
                ahead.append(pool.submit(body.parse, block))
                advance(len(block))
                block = following
            while len(ahead) > (0 if following is None else _BLOCKS_AHEAD):
                body.add(*ahead.popleft().result())
                if sum(map(len, body.lines)) >= batch_rows:
                    yield table().without_idle_columns()
    body.add_last(block)
    yield table().without_idle_columns()
