"""Each limit acts before the input is taken into memory, whatever it is packed in."""

import gzip
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import python_calamine
import xlwt

from geosolar import read_records
from geosolar.errors import InputError
from geosolar.readers.tables import limits
from geosolar.readers.tables.text import text_rows
from tests.readers.tables.first_table import read_table

TABLE = b"station,date,sunshine_h\nA,2020-01-01,5\n"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def tables(count):
    return zipped({f"{number}.csv": TABLE for number in range(count)})


@pytest.fixture
def nothing_read(monkeypatch):
    def fail(*arguments):
        pytest.fail("the input was read before it was refused")

    monkeypatch.setattr(text_rows.Body, "add", fail)
    monkeypatch.setattr(python_calamine, "CalamineWorkbook", None)


@pytest.mark.parametrize(
    "files",
    [
        {"a.zip": tables(7)},
        {"a.zip": tables(3), "b.zip": tables(3), "c.csv": TABLE},
        {"a.zip": zipped({"b.zip": tables(4), "c.zip": tables(3)})},
        {"a.zip.gz": gzip.compress(tables(7))},
    ],
    ids=["one archive", "several", "nested", "gzipped"],
)
def test_files_in_archives_count(write, tmp_path, monkeypatch, nothing_read, files):
    monkeypatch.setattr(limits, "FILES", 6)
    for name, content in files.items():
        write(content, name)
    with pytest.raises(InputError, match="over 6 files, the limit"):
        read_records(tmp_path)


def test_an_archive_in_zip64_is_counted_without_being_listed(write, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 2)
    monkeypatch.setattr(limits, "FILES", 6)
    path = write(tables(7), "a.zip")
    assert b"PK\x06\x06" in path.read_bytes()
    monkeypatch.setattr(zipfile, "ZipFile", None)
    with pytest.raises(InputError, match="over 6 files"):
        read_table(path)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TABLE * 100),
        gzip.compress(TABLE * 10) * 10,
        zipped({f"{number}.csv.gz": gzip.compress(TABLE * 40) for number in range(3)}),
        zipped({f"{number}.zip": zipped({"a.csv": TABLE * 40}) for number in range(3)}),
    ],
    ids=["gzip", "gzip files joined", "gzip in zip", "zip in zip"],
)
def test_all_that_an_archive_unpacks_to_counts(write, monkeypatch, nothing_read, content):
    monkeypatch.setattr(limits, "FILE_BYTES", 99 * len(TABLE))
    with pytest.raises(InputError, match="the limit is"):
        read_table(write(content))


@pytest.mark.parametrize("line_end", [b"\n", b"\r"])
def test_cells_are_counted_before_they_are_read(write, monkeypatch, nothing_read, line_end):
    monkeypatch.setattr(limits, "TABLE_CELLS", 290)
    with pytest.raises(InputError, match="over 290 cells"):
        read_table(write(gzip.compress((TABLE + b"A,2020-01-02,5\n" * 100).replace(b"\n", line_end))))


def test_a_line_may_be_as_long_as_the_limit_and_no_longer(write, monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 500)
    row = b",2020-01-02,6"
    assert len(read_table(write(TABLE + row.rjust(500, b"B") + b"\nA,2020-01-03,7\n")).frame) == 3
    with pytest.raises(InputError, match="has a line of over"):
        read_table(write(TABLE + row.rjust(501, b"B") + b"\nA,2020-01-03,7\n"))


def test_a_header_too_far_down_is_refused_with_the_limit(write):
    assert len(read_table(write(b"some title\n" * 1000 + TABLE)).frame) == 1
    with pytest.raises(InputError, match="first 1,000 rows, the limit"):
        read_table(write(b"some title\n" * 1001 + TABLE))


@pytest.mark.parametrize("kind", ["csv", "excel", "parquet"])
def test_columns_are_limited_in_every_format(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(limits, "COLUMNS", 3)
    path = tmp_path / "table.xlsx"
    getattr(pd.DataFrame({"date": ["2020-01-01"], "aa": 1, "bb": 2, "cc": 3}), f"to_{kind}")(path, index=False)
    with pytest.raises(InputError, match="4 columns; the limit is 3"):
        read_table(path)


def book_with(*cells):
    book = openpyxl.Workbook()
    book.active.append(["date", "sunshine_h"])
    book.active.append(["2020-01-01", 5])
    for number, cell in enumerate(cells):
        book.create_sheet(f"R&D {number}")[cell] = "x"
    return book


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["XFD4000"], '"R&D 0" reaches row 4,000 and column 16,384, past the limit of 50,000,000'),
        (["Z900000"], "row 900,000 and column 26, past the limit of 12,000,000"),
        (["J700000", "J700000"], '"R&D 1".*limit of 12,000,000'),
    ],
)
def test_a_stray_cell_is_found_before_the_workbook_is_opened(tmp_path, nothing_read, cells, message):
    book_with(*cells).save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "a.xlsx")


def test_hidden_sheets_and_cells_that_are_only_formatted_do_not_count(tmp_path):
    book = book_with("XFD4000")
    book["R&D 0"].sheet_state = "hidden"
    book.active["XFD90000"].number_format = "0.00"
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx").numbers("sunshine_h").tolist() == [5]


def test_a_stray_cell_is_found_in_xls(tmp_path, nothing_read):
    book = xlwt.Workbook()
    book.add_sheet("a").write(60_000, 249, 1)
    book.save(tmp_path / "a.xls")
    with pytest.raises(InputError, match="row 60,001 and column 250"):
        read_table(tmp_path / "a.xls")


def test_repeated_rows_and_cells_of_ods_count_only_before_a_value(write):
    def sheet(last_cell):
        saved = io.BytesIO()
        pd.DataFrame({"date": ["2020-01-01"], "sunshine_h": [5]}).to_excel(saved, index=False, engine="odf")
        with zipfile.ZipFile(saved) as book:
            members = {name: book.read(name) for name in book.namelist()}
        rows = (
            '<table:table-row table:number-rows-repeated="90000"><table:table-cell/></table:table-row><table:table-row>'
            f'<table:table-cell table:number-columns-repeated="999"/>{last_cell}</table:table-row></table:table>'
        )
        members["content.xml"] = members["content.xml"].replace(b"</table:table>", rows.encode())
        return write(zipped(members), "a.ods")

    assert len(read_table(sheet("")).frame) == 1
    with pytest.raises(InputError, match="row 90,003 and column 1,000"):
        read_table(sheet('<table:table-cell office:value-type="float" office:value="1"/>'))
