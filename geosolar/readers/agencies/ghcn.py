"""The station list of NOAA's GHCN-Daily, ghcnd-stations.txt. Its records are among the weather files."""

import re

from geosolar.readers.agencies.description import TextList

_LINE = (
    r"(?P<station>[A-Z]{2}\S{9}) +(?P<lat>-?\d+\.\d{4}) +(?P<lon>-?\d+\.\d{4}) +(?P<elevation>-?\d+\.\d)"
    r" .. (?P<name>.{1,30})"
)
LIST = TextList("GHCN-Daily", re.compile(rb"\A" + _LINE.encode()), re.compile(_LINE))
COMPANIONS = r"ghcnd-(inventory|countries|states|version)"
