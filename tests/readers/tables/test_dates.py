import datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geosolar import read_records
from geosolar.errors import InputError

PATTERNS = [
    *("%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%Y.", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%d-%b-%Y"),
    *("%d %B %Y", "%b %d, %Y", "%A, %d %B %Y", "%Y-%m-%d 00:00:00", "%Y-%m-%dT23:00:00+02:00", "%d.%m.%Y 07:00"),
    *("%Y%j", "%Y-%j", "%d%b%Y", "%m/%d/%Y 12:00:00 AM"),
]


def read(dates, header="date", **options):
    return read_records(pd.DataFrame({"station": "S", header: dates, "sunshine_h": 1.0}), **options)


def days(records):
    return records["date"].dt.strftime("%Y-%m-%d").tolist()


@given(st.dates(datetime.date(1850, 1, 1), datetime.date(2030, 1, 1)), st.sampled_from(PATTERNS))
def test_a_month_of_dates_is_read_in_any_usual_spelling(first, pattern):
    dates = pd.date_range(first, periods=32)
    records = read(dates.strftime(pattern))
    assert days(records) == dates.strftime("%Y-%m-%d").tolist()
    assert not records["monthly"].any()


@pytest.mark.parametrize(
    "cell", ["3. März 2020", "3 mars 2020", "3 de marzo de 2020", "3. март 2020.", "3.III.2020", 43893]
)
def test_month_names_and_spreadsheet_numbers_are_dates(cell):
    assert days(read([cell])) == ["2020-03-03"]


def test_an_undecidable_order_is_asked_for_and_then_taken():
    cells = ["01/02/2020", "02/02/2020"]
    with pytest.raises(InputError, match=r'"01/02/2020".*--unit date=dmy or --unit date=mdy'):
        read(cells)
    assert days(read(cells, units={"date": "dmy"})) == ["2020-02-01", "2020-02-02"]
    assert days(read(cells, units={"date": "mdy"})) == ["2020-01-02", "2020-02-02"]
    assert days(read(cells, "Date (mm/dd/yyyy)")) == ["2020-01-02", "2020-02-02"]


@pytest.mark.parametrize("pattern", ["%d/%m/%y", "%m/%d/%y", "%y-%m-%d"])
def test_years_of_two_digits_lie_in_the_past(pattern, said):
    dates = pd.date_range("1999-12-01", "2000-02-01")
    assert days(read(dates.strftime(pattern))) == dates.strftime("%Y-%m-%d").tolist()
    assert "two digits" in said


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["2020-01-01", "2020-02-30"], 'row 2.*"2020-02-30" is not a date'),
        (["13/01/2020", "14/01/2020", "01/15/2020"], 'row 3.*"01/15/2020"'),
        ([2019, 2020], "not a day or a month"),
        (list(range(20001, 20060)), "--unit date=%y%j"),
        ([f"2020-{day:02}-01" for day in range(1, 13)] + [f"{day}/01/2020" for day in range(13, 20)], "swapped"),
    ],
)
def test_dates_that_cannot_be_trusted_are_refused(cells, cause):
    with pytest.raises(InputError, match=cause):
        read(cells)


def test_a_pattern_reads_any_other_spelling():
    assert days(read(["20032"], units={"date": "%y%j"})) == ["2020-02-01"]


@pytest.mark.parametrize(
    "columns",
    [
        {"Year": [2020], "Month": [3], "Day": [1]},
        {"Jahr": [2020], "Monat": ["März"], "Tag": [1], "Zeit": ["07:00"]},
        {"Y": [2020], "M": [3], "D": [1]},
        {"YEAR": [2020], "DOY": [61]},
        {"year": [2020], "day": [61]},
        {"day": ["2020-03-01"]},
    ],
)
def test_a_date_may_come_in_parts(columns):
    assert days(read_records(pd.DataFrame(columns | {"sunshine_h": [1.0]}))) == ["2020-03-01"]


@pytest.mark.parametrize("pattern", ["%Y-%m", "%Y%m", "%m/%Y", "%b %Y", "%b-%y", "%Y-%m-01", "%Y-%m-15"])
def test_months_are_told_from_days(pattern):
    months = pd.date_range("2019-01-01", periods=14, freq="MS")
    records = read(months.strftime(pattern))
    assert records["monthly"].all()
    assert days(records) == months.strftime("%Y-%m-%d").tolist()


def test_one_day_a_month_can_be_declared_daily():
    assert not read(pd.date_range("2019-01-31", periods=12, freq="ME"), units={"date": "daily"})["monthly"].any()


def test_a_climatology_gets_a_year_and_says_so(said):
    records = read_records(pd.DataFrame({"month": ["Jan", "Feb", "Year"], "sunshine_h": [2.0, 3.0, 5.0]}))
    assert days(records) == ["2001-01-01", "2001-02-01"]
    assert records["monthly"].all()
    assert "climatology" in said
    assert "1 row without a date" in said


def test_days_under_an_unknown_header_are_not_taken_for_months():
    table = pd.DataFrame({"year": 2020, "month": 1, "which": [*range(1, 20, 2), *range(2, 20, 2)], "sunshine_h": 1.0})
    with pytest.raises(InputError, match="--column day="):
        read_records(table)
    assert len(read_records(table, columns={"day": "which"})) == 19


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [(2020, 2020, 366), ("2020-02", "2020-02", 29), (datetime.date(2020, 12, 30), "2021-01-02", 4), (None, "2019", 31)],
)
def test_the_period_includes_its_end(start, end, expected):
    assert len(read(pd.date_range("2019-12-01", "2021-02-01"), start=start, end=end)) == expected


@pytest.mark.parametrize(
    ("period", "cause"), [({"start": "2020-13"}, "not a year"), ({"end": 1990}, "from 2020-01-01")]
)
def test_a_bad_period_is_refused(period, cause):
    with pytest.raises(InputError, match=cause):
        read(["2020-01-01"], **period)


@pytest.mark.parametrize(("cell", "pattern"), [("210665", "%d%m%y"), ("65172", "%y%j"), ("21/06/65", "dmy")])
def test_a_year_of_two_digits_is_in_the_past_under_any_pattern(write, said, cell, pattern):
    records = read_records(write(f"date,sunshine_h\n{cell},5\n"), units={"date": pattern})
    assert records["date"].tolist() == [pd.Timestamp("1965-06-21")]
    assert "years of two digits" in said


def test_a_pattern_keeps_the_local_day_when_the_offset_changes(write):
    path = write("date,sunshine_h\n28032020 00:00+01:00,5\n30032020 00:00+02:00,6\n")
    assert read_records(path, units={"date": "%d%m%Y %H:%M%z"})["date"].dt.day.tolist() == [28, 30]
