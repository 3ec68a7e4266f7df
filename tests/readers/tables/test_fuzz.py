"""Damaged tables and odd dates give records or an InputError, never a traceback.

GEOSOLAR_FUZZ_SEEDS=20000 makes a long run.
"""

import datetime
import decimal
import gzip
import io
import os
import random
import re
import zipfile
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from geosolar import read_records
from geosolar.errors import InputError

SEEDS = range(int(os.environ.get("GEOSOLAR_FUZZ_SEEDS", "12")))
DAYS = pd.date_range("2020-01-05", periods=12)
FRAME = pd.DataFrame({"station": "Niš", "date": DAYS, "lon": 21.9, "lat": 43.3, "sunshine_h": 4.5, "radiation_mj": 6.0})
TEXTS = [
    FRAME.to_csv(index=False),
    "Station: Niš\nLatitude: 43°20' N\nLongitude: 21.9\n\nYear;Month;Day;Sunshine;Rain\n;;;h;mm\n"
    + "".join(f"2020;1;{day};4:30;0,5\n" for day in DAYS.day),
    "STATIONS_ID;MESS_DATUM;QN_4; SDK;  NM;eor\n" + "".join(f"  7;{day:%Y%m%d};  9; 4.5; -999;eor\n" for day in DAYS),
    "NUM_POSTE;LAT;LON;AAAAMM;INST;QINST;NBINST\n" + "".join(f"7;45;2;2020{m:02};6000;1;28\n" for m in range(1, 9)),
    "name   lon   lat   month   cloud_oktas\n" + "".join(f"A  21:54:00E  43.3  {day:%b}  4\n" for day in DAYS[:2]),
    "Sunshine (h)\nStation: Niš\nYear,Jan,Feb,Mar,Apr,Total\n2019,70,90,140,T,300\nRain (mm)\n2019,7,9,1*,4,21\n",
    ",Niš,,Pirot,\nDate,Rain,Sun (h),Rain,Sun (h)\n" + "".join(f"{day:%F},0,4.5,2,3\n" for day in DAYS[:4]),
]
SCRAPS = [
    *"\"',;\t|\n\r\0 #-.:/()%°²٣é\u2028\x85\ufeff",
    *["", "1e999", "9" * 25, "-0", "inf", "nan", "2020", "31", "00", "T25:61", "+01:00", "Jan", "date", "year", "doy"],
    *[
        "lat",
        "station",
        "column 1",
        "column 2",
        "W/m2",
        "0xMJ/m2",
        "POINT (1",
        "Total",
        "monthly",
        "crs",
        "wind_height_m",
    ],
]
NAMES = [
    "date",
    "year",
    "month",
    "day",
    "doy",
    "hour",
    "name",
    "station",
    "lat",
    "lon",
    "elevation",
    "x",
    "y",
    "wkt",
    "cloud",
    "rain",
    "source",
    "monthly",
    "days",
]
VALUES = [
    None,
    True,
    b"\xff",
    [1, 2],
    {"a": 1},
    1e300,
    2**63 - 1,
    -1,
    "",
    decimal.Decimal("1.5"),
    DAYS[0].tz_localize("UTC"),
]
VALUES += [datetime.time(7), datetime.timedelta(hours=7), datetime.date(1, 1, 1), datetime.datetime(9999, 1, 1)]
DATE_PARTS = [*"-/. :TZ,", "2020", "65", "1", "02", "13", "31", "366", "0", "99999", "feb", "xii", "年", "٣", "+0100"]
STYLES = [None, None, None, "dmy", "mdy", "ymd", "serial", "monthly", "%y%j", "%d%m%y", "%Y-%m-%dT%H%z", "%", "%Y%Z"]


def saved(write, **options):
    content = io.BytesIO()
    write(content, **options)
    return content.getvalue()


def zipped(members, packing=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", packing) as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, packing)
    return content.getvalue()


def damaged(content, chance):
    content = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 4, 8])):
        start = chance.randrange(len(content) + 1)
        scrap = chance.choice([chance.randbytes(1), *[chance.choice(SCRAPS).encode()] * 3, content[start // 2 :][:20]])
        content[start : start + chance.choice([0, len(scrap), len(scrap), chance.randrange(12)])] = scrap
    return bytes(content)


def text(chance):
    return damaged(chance.choice(TEXTS).encode(chance.choice(["utf-8"] * 4 + ["cp1250", "utf-16"])), chance)


def cells(chance):
    """Damage that keeps the table's shape, and so gets past the first checks."""
    text, separator = chance.choice(list(zip(TEXTS, ",;;;", strict=False)))
    rows = [line.split(separator) for line in text.splitlines()][: chance.choice([2, 3, 7, 30])]
    for _ in range(chance.randint(1, 3)):
        place, scrap = (
            chance.randrange(len(rows[-1])),
            chance.choice([chance.choice(SCRAPS[20:]), chance.choice(NAMES)]),
        )
        for row in chance.choice([rows[:1], rows[1:], rows[4:5], rows[-1:]]):
            row[place : place + 1] = [scrap]
    return "".join(separator.join(row) + "\n" for row in rows).encode()


def typed(chance):
    table = pa.Table.from_pandas(FRAME).replace_schema_metadata()
    place = chance.randrange(table.num_columns)
    name = chance.choice([table.column_names[place], chance.choice(NAMES)])
    values = [chance.choice(VALUES)] * len(table)
    values[chance.choice([0, -1])] = chance.choice([None, values[0]])
    return saved(partial(pyarrow.parquet.write_table, table.set_column(place, name, pa.array(values))))


def archive(chance):
    packing = chance.choice([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
    content = TEXTS[0].encode()
    for pack in chance.choices(
        [lambda each: zipped({"a.csv": each}, packing), lambda x: gzip.compress(x, mtime=0)], k=2
    ):
        content = pack(content)
        content = damaged(content, chance) if chance.random() < 0.6 else content
    return content


def workbook(chance):
    with zipfile.ZipFile(io.BytesIO(saved(FRAME.to_excel, engine=chance.choice(["xlsxwriter", "odf"])))) as book:
        members = {name: book.read(name) for name in book.namelist()}
    name = chance.choice([name for name in members if name.startswith(("xl/w", "xl/s", "content"))])
    huge = re.sub(
        rb"\d+", lambda old: b"9" * chance.randint(5, 20) if chance.random() < 0.03 else old[0], members[name]
    )
    return zipped(members | {name: chance.choice([damaged(members[name], chance), huge])})


def parquet(chance):
    return damaged(saved(FRAME.to_parquet, compression=None), chance)


def geojson(chance):
    feature = (
        '{"type":"Feature","geometry":{"type":"Point","coordinates":[21.9,43.3]},'
        '"properties":{"station":"A","date":"2020-01-0%d","sunshine_h":4.5}}'
    )
    return damaged(f'{{"type":"FeatureCollection","features":[{feature % 2},{feature % 3}]}}'.encode(), chance)


def dates(chance):
    cells = ["".join(chance.choices(DATE_PARTS, k=chance.randint(1, 7))) for _ in range(chance.randint(1, 2))]
    pattern = chance.choice(["%Y-%m-%d", "%d.%m.%y", "%m/%d/%Y %H:%M", "%y%j", "%b %Y", "%d%m%y", "%Y-%m-%dT%H+01:00"])
    cells = chance.choice([cells, [], cells]) + [f"{day:{pattern}}" for day in DAYS[: chance.randrange(13)]]
    return ("date\tsunshine_h\n" + "".join(f"{cell}\t4.5\n" for cell in cells)).encode()


def assert_read_or_refused(make, seed, path):
    chance = random.Random(seed)
    path.write_bytes(make(chance))
    style = chance.choice(STYLES) if make is dates else None
    try:
        records = read_records(path, units={"date": style} if style else None, keep_other_columns=seed % 2 == 1)
    except InputError as error:
        assert path.name in str(error) or "--unit" in str(error), seed
    else:
        assert records["date"].between(datetime.datetime(1700, 1, 1), datetime.datetime(2201, 1, 1)).all(), seed


@pytest.mark.parametrize("make", [text, cells, typed, archive, workbook, parquet, geojson, dates])
def test_damaged_input_is_read_or_refused_by_name(make, tmp_path):
    for seed in SEEDS:
        assert_read_or_refused(make, seed, tmp_path / "odd.dat")
