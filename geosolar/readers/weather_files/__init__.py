"""Files that are no ordinary table, told by their first lines. A new one is a module here and a line in `FILES`."""

from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import apsim, aquacrop, cabo, cams, climwat, dssat, epw, ghcn, pcse, tmy3, uscrn
from geosolar.readers.weather_files.description import WeatherFile

FILES = (
    *apsim.FILES,
    *aquacrop.FILES,
    *cabo.FILES,
    *cams.FILES,
    *climwat.FILES,
    *dssat.FILES,
    *epw.FILES,
    *ghcn.FILES,
    *pcse.FILES,
    *tmy3.FILES,
    *uscrn.FILES,
)
_MARKS = (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")


def weather_file_of(source: Source) -> WeatherFile | None:
    head = source.head(2**14).replace(b"\0", b"")  # the signatures are ASCII, so this is enough for UTF-16
    for mark in _MARKS:
        head = head.removeprefix(mark)
    text = head.decode("latin-1").replace("\r\n", "\n").replace("\r", "\n").lstrip("\n")
    return next((each for each in FILES if each.signature.match(text)), None)
