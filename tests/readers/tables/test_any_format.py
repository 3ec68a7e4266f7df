import csv
import gzip
import io
import json
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geosolar import read_records
from geosolar.errors import InputError
from geosolar.readers.tables import limits
from geosolar.readers.tables.any_format import read_batches
from geosolar.readers.tables.table import Request
from geosolar.readers.tables.text import encoding
from tests.readers.tables.first_table import read_table

CLEAN = "station,date,value\n007,2020-01-01,1.5\nNiš,2020-01-02,\n"
NAMES = {
    "utf-8": ["Ниш", "Priština", "東京", 'the "old" one', "a;b,c"],
    "utf-8-sig": ["Ниш", "Zürich"],
    "utf-16": ["Ниш", "Čačak", "東京"],
    "utf-16-le": ["Ниш", "Genève"],
    "cp1250": ["Čačak", "Paraćin", "Priština", "Niš"],
    "cp1251": ["Ниш", "Београд", "Нови Сад"],
    "cp1252": ["Genève", "Zürich", "Neuchâtel"],
}


def assert_clean(table):
    assert table.frame["station"].tolist() == ["007", "Niš"]
    assert table.frame["date"].tolist() == ["2020-01-01", "2020-01-02"]
    np.testing.assert_array_equal(table.numbers("value"), [1.5, np.nan])


@given(
    code_page=st.sampled_from(list(NAMES)),
    separator=st.sampled_from(",;\t|"),
    comma=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    title=st.sampled_from([[], [["Daily values, 2020"], []], [["Source:", "the service"], ["Exported", "2021-02-03"]]]),
    units=st.booleans(),
    footer=st.sampled_from([[], [[], []], [["Total", "", "99"]], [[], ["Source: the national service"]]]),
    marker=st.sampled_from(["", "NA", "-", "-999", "-9999", "n/a", " "]),
    gap=st.booleans(),
    hundredths=st.lists(st.none() | st.integers(-5000, 10**6), min_size=5, max_size=30),
)
def test_any_spelling_of_a_table_gives_its_cells(
    tmp_path_factory, code_page, separator, comma, line_end, quoting, title, units, footer, marker, gap, hundredths
):
    names = [NAMES[code_page][row % len(NAMES[code_page])] for row in range(len(hundredths))]
    spelt = [
        marker if value is None else f"{value / 100:.2f}".replace(".", "," if comma else ".") for value in hundredths
    ]
    rows = [[name, f"2020-01-{day:02}", cell] for day, (name, cell) in enumerate(zip(names, spelt, strict=True), 1)]
    head = [*title, ["Station", "Date", "Radiation"], *[["", "", "MJ/m2"]] * units]
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(
        [*head, *rows[:2], *[[]] * gap, *rows[2:], *footer]
    )
    path = tmp_path_factory.mktemp("spelling") / "table.csv"
    path.write_bytes(text.getvalue().encode(code_page))

    table = read_table(path)

    assert table.frame["Station"].tolist() == names
    expected = [np.nan if value is None else value / 100 for value in hundredths]
    np.testing.assert_array_equal(table.numbers("Radiation"), expected)
    assert table.units == ({"Radiation": "MJ/m2"} if units else {})
    assert table.place(2).endswith(f"line {len(head) + gap + 3}")


@given(
    st.binary(max_size=300) | st.text(',;\t"\n\r 01.-#ax', max_size=80).map(lambda text: b"date,x\n" + text.encode())
)
def test_any_bytes_give_a_table_or_a_message_that_names_the_file(tmp_path_factory, content):
    path = tmp_path_factory.mktemp("bytes") / "odd.csv"
    path.write_bytes(content)
    try:
        assert len(read_table(path).frame)
    except InputError as error:
        assert "odd.csv" in str(error)


def test_packed_files_read_like_plain_ones(write, tmp_path):
    assert_clean(read_table(write(gzip.compress(CLEAN.encode()), "table.csv.gz")))
    with zipfile.ZipFile(tmp_path / "table.zip", "w") as archive:
        archive.writestr("__MACOSX/._table.csv", b"\0\5\26")
        archive.writestr("data/table.csv.gz", gzip.compress(CLEAN.encode()))
    assert_clean(read_table(tmp_path / "table.zip"))


def test_the_content_decides_and_not_the_suffix(write):
    assert_clean(read_table(write(CLEAN.replace(",", "\t"), "export.xls")))


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1.234,5", "12,5"], [1234.5, 12.5]),
        (["1,234.5", "12.5"], [1234.5, 12.5]),
        (["1 234,5", "1'234,5"], [1234.5, 1234.5]),
        (["1,234", "12,5"], [1.234, 12.5]),
        (["−3,5", "1e3"], [-3.5, 1000]),
        (["-99.9", "#N/A", "4"], [np.nan, np.nan, 4]),
    ],
)
def test_numbers_are_read_with_their_marks(write, cells, numbers):
    table = read_table(write("date\tvalue\n" + "".join(f"2020-01-01\t{cell}\n" for cell in cells)))
    np.testing.assert_array_equal(table.numbers("value"), numbers)


def test_other_columns_settle_whether_a_comma_is_decimal(write):
    assert read_table(write('x,y\n"1,234",2.5\n')).numbers("x") == [1234]
    assert read_table(write("x\ty\n1,234\t2,5\n")).numbers("x") == [1.234]
    with pytest.raises(InputError, match=r"line 2.*decimal comma or a thousands comma"):
        read_table(write("x\ty\n1,234\t2\n")).numbers("x")


@pytest.mark.parametrize(
    ("words", "code_page"),
    [
        ("Čačak Vršac", "cp1250"),
        ("Łódź Kraków", "cp1250"),
        ("Plzeň Děčín", "cp1250"),
        ("Đakovica Ćuprija", "cp1250"),
        ("Genève", "cp1252"),
        ("Logroño Cádiz", "cp1252"),
        ("Tromsø Ålesund", "cp1252"),
        ("São Évora", "cp1252"),
        ("Ниш", "cp1251"),
        ("Москва САМАРА", "cp1251"),
    ],
)
def test_a_few_place_names_tell_the_code_page(write, words, code_page):
    text = "name,lat\n" + "".join(f"{word},45\n" for word in words.split())
    assert read_table(write(text, encoding=code_page)).frame["name"].tolist() == words.split()


def test_a_doubtful_code_page_is_said_and_can_be_named(write, said):
    path = write("name,lat\nGyőr,47\n", encoding="cp1250")
    read_table(path)
    assert "--unit encoding=" in said
    assert read_table(path, encoding="cp1250").frame["name"][0] == "Győr"


def test_columns_set_off_by_spaces_are_read(write):
    table = read_table(write("stn   time      gre\n BAS  20200101   31\n BAS  20200102    -\n"))
    np.testing.assert_array_equal(table.numbers("gre"), [31, np.nan])


def test_a_logger_file_keeps_its_units_and_times(write):
    table = read_table(
        write('"TOA5","site","CR3000"\n"TIMESTAMP","RECORD","SR"\n"TS","RN","W/m^2"\n"","","Avg"\n'
              '"2018-04-05 12:25:00",0,931\n"2018-04-05 12:26:00",1,"NAN"\n')
    )  # fmt: skip
    assert table.units["SR"] == "W/m^2"
    assert table.frame["TIMESTAMP"][1] == "2018-04-05 12:26:00"
    np.testing.assert_array_equal(table.numbers("SR"), [931, np.nan])


def test_a_header_may_number_its_columns_or_break_its_lines(write):
    assert read_table(write("time,2,7\n2013-09-08 09:15,338.1,346.5\n")).headers == ("time", "2", "7")
    table = read_table(write('Date,"Radiation\n(MJ/m2)"\n2020-01-01,3\n'))
    assert table.headers == ("Date", "Radiation (MJ/m2)")
    assert table.place(0).endswith("line 3")


def test_files_pasted_together_lose_their_second_header(write):
    assert_clean(read_table(write(CLEAN.replace("Niš", "station,date,value\n# second part\nNiš"))))


def test_a_table_longer_than_a_block_is_whole_and_knows_its_lines(write, monkeypatch):
    monkeypatch.setattr(encoding, "BLOCK_BYTES", 2**16)
    names = ["two\nlines" if row % 97 == 50 else "Ниш" for row in range(9000)]
    rows = [f'"{name}",{"missing" if row == 7000 else row}\r\n' for row, name in enumerate(names)]
    path = write("name,value\r\n" + "".join(rows) + "Total,5\r\n", encoding="utf-16")
    table = read_table(path)
    assert table.frame["name"].tolist() == names
    np.testing.assert_array_equal(table.numbers("value"), np.where(np.arange(9000) == 7000, np.nan, np.arange(9000)))
    assert table.place(8999).endswith(f"line {9001 + names.count(names[50])}")
    pieces = list(read_batches(path, 2000, Request.of_columns()))
    assert len(pieces) > 2
    pd.testing.assert_frame_equal(pd.concat([piece.frame for piece in pieces], ignore_index=True), table.frame)


def test_a_footer_and_short_rows_are_reported(write, said):
    read_table(write("date,x,y\n2020-01-01,1\n2020-01-02,1,2\nMean,1,2\n"))
    assert "line 2 has fewer cells" in said
    assert "line 4 on" in said


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n \n", "is empty"),
        (b"station,date,value\n", "no rows"),
        (b"1,2\n3,4\n", "no header"),
        (bytes(range(256)) * 4, "binary"),
        (b"\0" * 5000, "binary"),
        (b"%PDF-1.7 text", "PDF"),
        (b"<!DOCTYPE html><title>404</title>", "web page"),
        (b'{"error": 404}', "JSON without a list"),
        (b"date,x,y\n2020-01-01,1,2\n2020-01-02,1", "cut off"),
        (b"date,x\n2020-01-01,1\n2020-01-02,1,5\n2020-01-03,2\n", "line 3 has 3 cells"),
        (b'name,x\na,1\n"b,2\nc,3\nd,4\n', "line 3: a quotation mark"),
        (gzip.compress(CLEAN.encode() * 50)[:-20], "cut off"),
        (b"PK\x03\x04" + b"x" * 100, "cut off"),
        (b"PAR1\x15" + b"x" * 100, "cut off"),
        (b"\xd0\xcf\x11\xe0" + b"x" * 600, "workbook"),
        (b"x" * (limits.LINE_BYTES + 1), "the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(InputError, match=f"table.csv.*{cause}"):
        read_table(write(content))


def test_lists_in_cells_and_a_broken_geometry_are_refused_by_name(tmp_path):
    path = tmp_path / "odd.parquet"
    pyarrow.parquet.write_table(pa.table({"date": [{"day": 1}], "sunshine_h": [[1, 2]]}), path)
    with pytest.raises(InputError, match=r"odd.parquet, row 1.*is not a date"):
        read_records(path)
    with pytest.raises(InputError, match=r"odd.parquet, row 1.*is not a number"):
        read_table(path).numbers("sunshine_h")
    geo = {"version": "1.0.0", "primary_column": "shape", "columns": {"shape": {"encoding": "WKB"}}}
    pyarrow.parquet.write_table(pa.table({"shape": [b"\x01\x01"]}, metadata={"geo": json.dumps(geo)}), path)
    with pytest.raises(InputError, match=r"odd.parquet is cut off or damaged.*WKB"):
        read_table(path)


def test_a_broken_layer_is_refused(write):
    with pytest.raises(InputError, match="cannot be opened as GeoPackage"):
        read_table(write(b"SQLite format 3\0" + b"x" * 600, "table.gpkg"))


@pytest.mark.parametrize("limit", ["FILE_BYTES", "TABLE_CELLS", "COLUMNS"])
def test_a_file_past_a_limit_is_refused(write, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read_table(write(CLEAN))


def test_an_archive_that_unpacks_beyond_reason_is_refused(write, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "RATIO_FROM_BYTES", 2**20)
    content = b"x,y\n" + b"1,2\n" * 2**20
    with zipfile.ZipFile(tmp_path / "table.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", content)
    for path in (tmp_path / "table.zip", write(gzip.compress(content), "table.gz")):
        with pytest.raises(InputError, match="times its packed size"):
            read_table(path)


def test_a_table_may_be_packed_three_times_over(write):
    content = CLEAN.encode()
    for _ in range(3):
        assert_clean(read_table(write(content := gzip.compress(content))))
    with pytest.raises(InputError, match="more than 3 times"):
        read_table(write(gzip.compress(content)))


def test_an_inner_archive_without_tables_does_not_end_the_outer_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        with zipfile.ZipFile(pictures := io.BytesIO(), "w") as inner:
            inner.writestr("map.png", b"")
        archive.writestr("a.zip", pictures.getvalue())
        archive.writestr("b.csv", CLEAN)
    assert_clean(read_table(tmp_path / "all.zip"))


@pytest.mark.parametrize("names", [["Pyr_Avg"], ["G"], [0], [305], [0, 1, 2]])
@pytest.mark.parametrize("kind", ["csv", "excel"])
def test_pandas_may_leave_the_index_and_the_columns_without_names(tmp_path, kind, names):
    frame = pd.DataFrame(7.5, pd.date_range("2020-06-01", periods=5, freq="min"), names)
    getattr(frame, f"to_{kind}")(tmp_path / "series.xlsx")
    table = read_table(tmp_path / "series.xlsx")
    assert table.headers == ("column 1", *map(str, names))
    assert table.numbers(str(names[0])).tolist() == [7.5] * 5


def noted_parquet(path, notes):
    table = pa.table({"date": [pd.Timestamp("2020-01-01 23:00")], "sunshine_h": [4.5]})
    pyarrow.parquet.write_table(table.replace_schema_metadata({"pandas": notes}), path)
    return path


@pytest.mark.parametrize(
    "notes", ["{", "[]", '{"columns": [{"name": "date", "type": "datetime"}], "index_columns": []}']
)
def test_parquet_is_read_without_the_notes_that_pandas_does_not_understand(tmp_path, notes):
    frame = read_table(noted_parquet(tmp_path / "old.parquet", notes)).frame
    assert frame.iloc[0].tolist() == [pd.Timestamp("2020-01-01 23:00"), 4.5]


@pytest.mark.parametrize(
    ("zone", "clock"),
    [
        ("tzutc()", "01 23:00"),
        ("tzoffset(None, 19800)", "02 04:30"),
        ("pytz.FixedOffset(-180)", "01 20:00"),
        ("tzfile('/usr/share/zoneinfo/Europe/Paris')", "02 00:00"),
        ("tzlocal()", None),
    ],
)
def test_an_old_name_of_a_zone_in_parquet_keeps_the_local_day(tmp_path, zone, clock):
    column = {"name": "date", "pandas_type": "datetimetz", "numpy_type": "datetime64[ns]"}
    notes = {"index_columns": [], "columns": [column | {"metadata": {"timezone": zone}}]}
    path = noted_parquet(tmp_path / "old.parquet", json.dumps(notes))
    if clock:
        assert f"{read_table(path).frame['date'][0]:%d %H:%M}" == clock
    else:
        with pytest.raises(InputError, match=r"old.parquet.*tzlocal"):
            read_table(path)
