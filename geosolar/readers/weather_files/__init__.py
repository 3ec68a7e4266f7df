"""Files that are no ordinary table, told by their first lines. A new one is a module here and a line in `FILES`."""

import re
from dataclasses import replace
from functools import partial

from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import (
    apsim,
    aquacrop,
    cabo,
    cams,
    climwat,
    crop_weather,
    dssat,
    epw,
    ghcn,
    meteoblue,
    pcse,
    power,
    pvgis,
    pyfao56,
    resaved,
    tmy3,
    uscrn,
)
from geosolar.readers.weather_files.description import WeatherFile

FILES = (
    *apsim.FILES,
    *aquacrop.FILES,
    *cabo.FILES,
    *cams.FILES,
    *climwat.FILES,
    *crop_weather.FILES,
    *dssat.FILES,
    *epw.FILES,
    *ghcn.FILES,
    *meteoblue.FILES,
    *pcse.FILES,
    *power.FILES,
    *pvgis.FILES,
    *pyfao56.FILES,
    *tmy3.FILES,
    *uscrn.FILES,
)
_MARKS = (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")
_BINARY = re.compile("[\x01-\x08]")
_VALUE = re.compile(r"(?<![^\s,])-?[\d.]+(?![^\s,])")
_SIGNATURE_LINES, _LINES_ABOVE = 80, 8


def weather_file_of(source: Source) -> WeatherFile | None:
    head = source.head(2**14).replace(b"\0", b"")  # the signatures are ASCII, so this is enough for UTF-16
    for mark in _MARKS:
        head = head.removeprefix(mark)
    text = head.decode(errors="replace").replace("\r\n", "\n").replace("\r", "\n")
    if (found := _begun_by(text.lstrip("\n"))) or _BINARY.search(text):
        return found
    lines = text.split("\n")[:_SIGNATURE_LINES]
    lines = resaved.plain_lines(lines, separator := resaved.separator_of(lines))
    for start, line in enumerate(lines[:_LINES_ABOVE]):
        if line.strip(", ") and (found := _begun_by("\n".join(lines[start:]))):
            return replace(found, read=partial(resaved.read_resaved, found, separator, start))
        if _is_row(line):  # it would be lost
            break
    return None


def _is_row(line: str) -> bool:
    """Not so the numbers of the columns, with which USCRN's file of headers begins."""
    values = _VALUE.findall(line)
    return len(values) >= 2 and values != [str(place + 1) for place in range(len(values))]


def _begun_by(text: str) -> WeatherFile | None:
    return next((each for each in FILES if each.signature.match(text)), None)
