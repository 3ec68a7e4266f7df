"""A table without a header, whose columns are listed above it: "Column 4: sunshine (h)"."""

import re
from collections.abc import Sequence

from geosolar.readers.tables.header_rows import is_value
from geosolar.readers.tables.text_rows import SEPARATORS, split_lines

_ENTRY = re.compile(
    r"(?i)[#%!*;/\s]*(?:col(?:umn|onne|umna)?|field|spalte)?\.? ?(\d{1,2}) ?(?:[:.=)-]|\s)\s*([^\W\d].*)"
)


def with_listed_header(lines: Sequence[str]) -> list[str] | None:
    """The lines with a header in place of the one above the first row. None unless the list fits that row."""
    names: list[str] = []
    for number, line in enumerate(lines[:200]):
        if (entry := _ENTRY.fullmatch(line[:200])) and int(entry[1]) in (1, len(names) + 1):
            names[int(entry[1]) - 1 :] = [" ".join(re.sub(r'["\t]', " ", entry[2]).split())]
        elif len(names) >= 3:
            for separator in SEPARATORS:
                row = [cell.strip() for cell in next(split_lines([line], separator))]
                if len(row) == len(names) and 2 * sum(map(is_value, row)) > len(row):
                    above = lines[number - 1]
                    if len(next(split_lines([above], separator))) >= len(row) and not _ENTRY.match(above):
                        return None  # it has a header of its own
                    return [*lines[: number - 1], separator.join(f'"{name}"' for name in names), *lines[number:]]
    return None
