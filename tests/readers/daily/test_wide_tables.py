"""Yearbook layouts. Each table is written from a formula, and must give that formula back."""

import calendar

import pandas as pd
import pytest

from geosolar import inspect, read_records
from geosolar.errors import InputError

MONTHS = list(calendar.month_abbr)[1:]
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
YEARS = (2019, 2020)


def hours(year, month, day=0, station=0):
    """A day's sunshine, or with day 0 the month's daily mean; different for each argument."""
    return round(2 + month / 2 + (year - 2019) / 4 + day / 100 + station, 2)


def totals(year, station=0):
    return [round(hours(year, month, 0, station) * calendar.monthrange(year, month)[1], 2) for month in range(1, 13)]


def days(year, month, filler=""):
    last = calendar.monthrange(year, month)[1]
    return [hours(year, month, day) if day <= last else filler for day in range(1, 32)]


def text(*rows, separator=","):
    return "".join((row if isinstance(row, str) else separator.join(map(str, row))) + "\n" for row in rows)


def assert_sunshine(records, count, stations=None):
    records = records.dropna(subset="sunshine_h")
    numbers = records["station"].map(stations.index).astype(int) if stations else [0] * len(records)
    expected = [
        hours(date.year, date.month, 0 if monthly else date.day, number)
        for date, monthly, number in zip(records["date"], records["monthly"], numbers, strict=True)
    ]
    assert len(records) == count
    assert records["sunshine_h"].tolist() == pytest.approx(expected)


BY_YEAR = [[year, *totals(year)] for year in YEARS]
DAY_BY_MONTH = {
    year: [["Day", *MONTHS], *zip(range(1, 32), *(days(year, month) for month in range(1, 13)), strict=True)]
    for year in YEARS
}
JANUARY = [(f"2020-01-{day:02}", day) for day in range(1, 32)]


@pytest.mark.parametrize(
    "months",
    [
        MONTHS,
        ["Jan", "Febuary", *MONTHS[2:11], "Decmber"],
        [f"{roman} / {name}" for roman, name in zip(ROMAN, MONTHS, strict=True)],
        range(1, 13),
        list("JFMAMJJASOND"),
        ROMAN,
        [f"{month}月" for month in range(1, 13)],
        [
            "siječanj",
            "veljača",
            "ožujak",
            "travanj",
            "svibanj",
            "lipanj",
            "srpanj",
            "kolovoz",
            "rujan",
            "listopad",
            "studeni",
            "prosinac",
        ],
        [
            "leden",
            "únor",
            "březen",
            "duben",
            "květen",
            "červen",
            "červenec",
            "srpen",
            "září",
            "říjen",
            "listopad",
            "prosinec",
        ],
    ],
)
def test_a_column_for_each_month_is_read_without_the_sums_beside_and_below(write, months):
    rows = [[*row, 500, 2000] for row in [*BY_YEAR, ["1991-2020", *totals(2001)], ["Mean", *totals(2001)]]]
    assert_sunshine(read_records(write(text("Sunshine (hours)", ["Year", *months, "Summer", "Total"], *rows))), 24)


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (
            [["Year", "Month", *range(1, 32)], *([2019, month, *days(2019, month, -99.9)] for month in range(1, 13))],
            365,
        ),
        (["Year: 2020", *DAY_BY_MONTH[2020], ["Total", *totals(2020)]], 366),
        (["Year 2019", *DAY_BY_MONTH[2019], "", "Year 2020", *DAY_BY_MONTH[2020]], 731),
        ([["Month", *YEARS, "2021"], *zip(MONTHS, totals(2019), totals(2020), totals(2021), strict=True)], 36),
        (
            [["Date", 2019, 2020, 2021]]
            + [[f"{day}-Jan", *(hours(year, 1, day) for year in (2019, 2020, 2021))] for day in range(1, 32)],
            93,
        ),
        ([["Date", "Value"], *([date, hours(2020, 1, day)] for date, day in JANUARY)], 31),
        (
            [
                ["Date", *range(1, 25)],
                *([date, *[0] * 7, *[hours(2020, 1, day) / 10] * 10, *[0] * 7] for date, day in JANUARY),
            ],
            31,
        ),
        ([["Year", *MONTHS], BY_YEAR[0], BY_YEAR[1][:6]], 17),
        ([["Year", *MONTHS[9:], *MONTHS[:9]], ["2019/20", *totals(2019)[9:], *totals(2020)[:9]]], 12),
        ([["ปี", *MONTHS], *([year + 543, *totals(year)] for year in YEARS)], 24),
        ([["年次", *MONTHS], ["平成30年", *totals(2018)], ["令和元年", *totals(2019)], [2, *totals(2020)]], 36),
        (
            [
                ["", 2019, *[""] * 5, 2020, *[""] * 11],
                ["Town", *MONTHS[6:], *MONTHS],
                ["Kano", *totals(2019)[6:], *totals(2020)],
            ],
            18,
        ),
        (
            [
                ["", 2019, *[""] * 5, 2020, *[""] * 5],
                ["Town", *MONTHS[6:], *MONTHS[:6]],
                ["Kano", *totals(2019)[6:], *totals(2020)[:6]],
            ],
            12,
        ),
        ([["Okres", *range(1, 32)], *([f"{month}/2019", *days(2019, month)] for month in (1, 2, 3))], 90),
        (BY_YEAR, 24),
        ([["Year", *MONTHS], range(1, 14), *BY_YEAR], 24),
        ([["", *MONTHS], BY_YEAR[0], ["% of normal", *[95] * 12], BY_YEAR[1], ["Record", *[300] * 12]], 24),
        (["2019", ["", *MONTHS], ["Observed", *totals(2019)], ["Anomaly", *[9] * 12]], 12),
        (["Month,2019,Normal", *zip(MONTHS, totals(2019), totals(2001), strict=True)], 12),
    ],
    ids=[
        "days",
        "day-by-month",
        "stacked-years",
        "years",
        "days-by-year",
        "value",
        "hours",
        "short-row",
        "water-year",
        "buddhist",
        "eras",
        "years-over-months",
        "years-over-twelve-months",
        "month-and-year",
        "no-header",
        "numbered-columns",
        "comparisons",
        "observed",
        "one-year",
    ],
)
def test_the_title_names_the_quantity_of_any_layout(write, rows, count):
    assert_sunshine(read_records(write(text("Bright sunshine in hours", *rows).rstrip("\n"))), count)


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (
            [
                "Month,Rain (mm),,Sunshine (h),",
                ["", *YEARS, *YEARS],
                *([month, 9, 9, *cells] for month, *cells in zip(MONTHS, totals(2019), totals(2020), strict=True)),
            ],
            24,
        ),
        (
            [
                ["Town", *(f"2019. {month:02}" for month in range(1, 13) for _ in range(2))],
                ["Town", *["Rain (mm)", "Sunshine (h)"] * 12],
                ["Kano", *(cell for total in totals(2019) for cell in (9, total))],
            ],
            12,
        ),
        ([["Date", *dict(JANUARY)], ["Sunshine (h)", *days(2020, 1)], ["Rain (mm)", *[0] * 31]], 31),
        ([["Year", "", *MONTHS], [2019, "Sunshine (total in hours)", *totals(2019)], [2019, "Tmax", *[9] * 12]], 12),
    ],
    ids=["over-years", "under-dates", "dates", "sentence"],
)
def test_the_quantity_may_stand_over_under_or_beside_the_periods(write, rows, count):
    assert_sunshine(read_records(write(text(*rows))), count)


def test_of_values_in_two_units_the_first_is_read(write):
    rows = [["Mean daily maximum °F (°C)", *["86.0 (30.0)"] * 12], ["Average rainfall mm (inches)", *["62 (2.4)"] * 12]]
    january = read_records(write(text(["Month", *MONTHS], *rows))).iloc[0]
    assert [january["tmax_c"], january["precipitation_mm"]] == pytest.approx([30, 2])


@pytest.mark.parametrize("tmax", [22, 35])
def test_temperatures_that_may_be_the_months_records_are_warned_of(write, said, tmax):
    read_records(write(text(["2019", *MONTHS], ["Tmax (C)", *[tmax] * 12], ["Tmin (C)", *[10] * 12])))
    assert ("the months' extremes" in said) == (tmax == 35)


@pytest.mark.parametrize(
    "rows",
    [
        [
            "Date,Sunshine (h),",
            ",Kano,Jos",
            *([date, hours(2020, 1, day), hours(2020, 1, day, 1)] for date, day in JANUARY),
        ],
        [
            "Sunshine (h)",
            ["Date", "Kano", "Jos"],
            *([date, hours(2020, 1, day), hours(2020, 1, day, 1)] for date, day in JANUARY),
        ],
        [
            ["Date", "Kano sunshine (h)", "Jos sunshine (h)"],
            *([date, hours(2020, 1, day), hours(2020, 1, day, 1)] for date, day in JANUARY),
        ],
        [
            ",Kano,,Jos,",
            "Date,Rain (mm),Sunshine (h),Rain (mm),Sunshine (h)",
            *([date, 0, hours(2020, 1, day), 0, hours(2020, 1, day, 1)] for date, day in JANUARY),
        ],
        [
            "Date,Where,Element,Unit,Value",
            *(
                [date, station, *cells]
                for date, day in JANUARY
                for number, station in enumerate(["Kano", "Jos"])
                for cells in (["Sunshine", "min", 60 * hours(2020, 1, day, number)], ["Possible sunshine", "min", 700])
            ),
        ],
    ],
    ids=["under-quantity", "columns", "paired-headers", "groups", "long"],
)
def test_stations_are_told_apart(write, rows):
    assert_sunshine(read_records(write(text(*rows))), 62, ["Kano", "Jos"])


@pytest.mark.parametrize(
    "rows",
    [
        [
            "Station,Kano,Jos",
            "Latitude,12.05,9.87",
            "Longitude,8.53,8.9",
            *([date, hours(2020, 1, day), hours(2020, 1, day, 1)] for date, day in JANUARY[:24]),
        ],
        [
            *("Station: Kano", "Lat: 12.05 Lon: 8.53", ["Year", *MONTHS], *BY_YEAR, ""),
            *("Station: Jos", "Lat: 9.87 Lon: 8.9", ["Year", *MONTHS], *([year, *totals(year, 1)] for year in YEARS)),
        ],
    ],
)
def test_each_station_gets_the_position_above_it(write, rows):
    records = read_records(write(text("Sunshine (hours)", *rows)))
    assert_sunshine(records, 48, ["Kano", "Jos"])
    assert set(zip(records["station"], records["lon"], records["lat"], strict=True)) == {
        ("Kano", 8.53, 12.05),
        ("Jos", 8.9, 9.87),
    }


PARTS = [
    ("Temperature (°C)", [("Max", [30] * 12), ("Abs. max", [41] * 12), ("Mean", [25] * 12)]),
    ("Soil temperature (°C)", [("Min", [22] * 12)]),
    ("Sunshine", [("Total (h)", totals(2020)), ("Days without", [3] * 12)]),
]


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["", *MONTHS],
            *(row for whole, parts in PARTS for row in (whole, *([part, *cells] for part, cells in parts))),
        ],
        [
            ["Element", "", *MONTHS],
            *([whole * (part == parts[0][0]), part, *cells] for whole, parts in PARTS for part, cells in parts),
        ],
    ],
    ids=["headings", "merged-cells"],
)
def test_a_row_is_read_together_with_the_quantity_over_it(write, rows):
    records = read_records(write(text(*rows), "Kano 2020.csv"))
    assert_sunshine(records, 12, ["Kano"])
    assert (records["tmax_c"] == 30).all() and "tmin_c" not in records


def test_a_sheet_for_each_quantity_makes_one_station(tmp_path, said):
    sheets = {"Sunshine": BY_YEAR, "Tmax": [[2019, *[31] * 12]], "Evaporation": [[2019, *[4] * 12]]}
    with pd.ExcelWriter(tmp_path / "Kano.xlsx", engine="openpyxl") as book:
        for name, rows in sheets.items():
            pd.DataFrame(rows, columns=["Year", *MONTHS]).to_excel(book, sheet_name=name, index=False)
    records = read_records(tmp_path / "Kano.xlsx")
    assert_sunshine(records, 24, ["Kano"])
    assert records["tmax_c"].sum() == 12 * 31
    assert 'is about "Evaporation"' in said


def test_a_quantity_that_is_named_nowhere_is_asked_for(write):
    path = write(text(["Year", *MONTHS], *BY_YEAR))
    with pytest.raises(InputError, match="--column sunshine=values"):
        read_records(path)
    assert_sunshine(read_records(path, columns={"sunshine": "values"}), 24)


@pytest.mark.parametrize(
    "title",
    [
        "Maximum possible sunshine (hours)",
        "Sunshine anomalies (hours)",
        "Sunshine as a percentage of the long-term mean",
        "Cumulative sunshine hours",
        "Days with rain",
        "Duration of rainfall (hours)",
        "Hours without sunshine",
        "Diffuse radiation (MJ/m2)",
        "Highest maximum temperature (°C)",
    ],
)
def test_a_title_about_something_else_is_quoted_in_the_refusal(write, title):
    with pytest.raises(InputError, match=f'is about "{title[:12]}'):
        read_records(write(text(title, ["Year", *MONTHS], *BY_YEAR), "sunshine.csv"))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["Year", *MONTHS], BY_YEAR[0], "Tabela druga", BY_YEAR[1]], "line 4: another table seems to begin"),
        ([["Year", *MONTHS[9:], *MONTHS[:9]], *BY_YEAR], "as in 2019/20"),
        (["Year: 2019", ["Town", *MONTHS[9:], *MONTHS[:9]], ["Kano", *totals(2019)]], "may be of two years"),
        ([["Month", *YEARS], *([month, 150, 160] for month in MONTHS[9:] + MONTHS[:9])], "may be of two years"),
        (["Year,Month,I,II,III", "2019,1,50,60,70", "2019,2,50,60,70"], "parts of a month"),
        (["Year,Month,Dekad 1,Dekad 2,Dekad 3", "2019,1,50,60,70", "2019,2,50,60,70"], "parts of a month"),
        (["Year,Week,Sunshine (h)", "2019,1,50", "2019,2,60"], "has weeks"),
        (["Date,Actual,Expected", "2020-01-01,5,6", "2020-01-02,5,6"], "no column that is known"),
        (["Date,Sunshine (h),", "by town", ",Kano,Jos", "2020-01-01,5,6", "2020-01-02,5,6"], "several columns under"),
        ([["Decade", *MONTHS], *([part, *totals(2019)] for part in ("I", "II", "III"))], "parts of a month"),
        (["Year,Winter,Summer", "2018,1,2", "2019,1,2", "2020,1,2"], "one row a year"),
        (["Station,2018,2019,2020", "Kano,1500.5,1600.5,1700.5", "Jos,1500.5,1600.5,1700.5"], "no months"),
        (["Date,Sun (h),Date,Rain (mm)", "2020-01-01,5,2021-01-01,3", "2020-01-02,5,2021-01-02,3"], "side by side"),
        (["Date,Value", "2020-01-01,5", "Radiation (MJ/m2)", "Date,Value", "2021-01-01,9"], "another table"),
    ],
)
def test_a_layout_that_is_in_doubt_is_refused_for_its_cause(write, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_records(write(text("Sunshine (hours)", *rows)))


def test_the_last_year_may_be_short_between_spaces_unless_it_ends_in_its_sum(write):
    rows = ["Sunshine (hours)", ["Year", *MONTHS, "Total"], [*BY_YEAR[0], 2000]]
    assert_sunshine(read_records(write(text(*rows, BY_YEAR[1][:4], separator=" "))), 15)
    with pytest.raises(InputError, match="spaces do not tell"):
        read_records(write(text(*rows, [*BY_YEAR[1][:4], sum(totals(2020)[:3])], separator=" ")))


def test_a_unit_in_brackets_and_a_station_above_go_before_stray_words(write):
    rows = ["Sunshine (h), second edition", "Station: Kano", ["Year", "", *MONTHS], [2019, "checked", *totals(2019)]]
    assert_sunshine(read_records(write(text(*rows))), 12, ["Kano"])


def test_thousands_points_are_told_in_columns_of_stations(write):
    rows = ["Date;Kano;Jos", "2020-01-01;1.780;850", "2020-01-02;920;1.205"]
    records = read_records(write(text("Global radiation (J/cm2)", *rows)))
    assert records["radiation_mj"].tolist() == [8.5, 12.05, 17.8, 9.2]


def test_the_title_tells_daily_rain_from_monthly_totals(write):
    rows = [["Year", *MONTHS], [2019, *[6.2] * 12]]
    daily, total = (read_records(write(text(title, *rows))) for title in ("Mean daily rain (mm)", "Rain (mm)"))
    assert [daily["precipitation_mm"][0], total["precipitation_mm"][0]] == pytest.approx([6.2, 0.2])


def test_a_row_that_could_be_sunshine_is_named_if_it_is_not_read(write, said):
    read_records(write(text(["Element", *MONTHS], ["Tmax (C)", *[30] * 12], ["Heliograph", *totals(2019)])))
    assert '"Heliograph" (could be sunshine)' in said


def test_inspect_shows_each_decision(write):
    found = inspect(
        write(text("Sunshine (hours)", ["Town", *MONTHS, "Total"], ["Kano", *totals(2020), 1]), "y2020.csv")
    )
    assert found.files["format"][0].endswith("a column for each month")
    for decision in ("were read as months", "Total beside them", "from the title", "from the file's name", "totals"):
        assert any(decision in warning for warning in found.warnings), decision
