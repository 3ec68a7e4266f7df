import numpy as np
import pandas as pd
import pytest

from geosolar.sky import analyse_sky, enhancement_excess
from geosolar.sky.trend import trend
from geosolar.sky.tuning import Tuning
from tests.sky.synthetic import PLACE, clear_days, enhanced, year_with_enhancement, years_with_trend

TRUE_SKY = Tuning(model="haurwitz", alpha=1)


def test_each_of_the_three_conditions_is_needed():
    low, high = np.sin(np.radians([9.9, 30]))
    excess = enhancement_excess(
        [600, 530, 540, 600, np.nan], [500, 500, 400, 100, 500], [high, high, high, low, high], 1361
    )
    np.testing.assert_allclose(excess, [65, 0, 0, np.nan, np.nan])


def test_planted_events_come_back_with_start_length_peak_excess_energy_and_sun():
    frame, minute = clear_days("2020-06-01", 2)[["ghi", "dni", "dhi", "mu"]], np.arange(2880)
    excess = np.select([minute == 601, np.isin(minute, [600, 602]), minute == 800], [90, 30, 50], 0)
    frame = enhanced(frame, excess > 0, excess)
    frame.iloc[800, 1] = 0
    result = analyse_sky(frame.drop(columns="dhi"), **PLACE, tuning=TRUE_SKY)
    first, second = result.events.itertuples()
    assert first.start == frame.index[600] - pd.Timedelta(seconds=30)
    assert (first.duration_min, first.samples, first.sun_visible, second.sun_visible) == (3, 3, True, False)
    measured = (first.peak_wm2, first.peak_excess_wm2, first.mean_excess_wm2, first.excess_energy_kj)
    assert measured == pytest.approx((frame["ghi"].iloc[601], 90, 50, 9), abs=0.01)

    facts, high = result.summary["enhancement"], frame["mu"] > np.sin(np.radians(10))
    assert (facts["share_of_samples"], facts["share_of_days"]) == (pytest.approx(4 / high.sum()), 0.5)
    assert facts["mean_excess_wm2"] == pytest.approx(50, abs=0.01)
    assert list(result.days["enhancement_minutes"]) == [4, 0]
    zenith = np.degrees(np.arccos(frame["mu"][high])).astype(int)
    shares = pd.DataFrame(facts["by_zenith"]).set_index("zenith_deg")["share"]
    np.testing.assert_allclose(shares, pd.Series(excess > 0, frame.index)[high].groupby(zenith).mean())


def test_a_gap_ends_an_event():
    frame = enhanced(clear_days("2020-06-01", 1), np.isin(np.arange(1440), range(600, 605)), 50)
    assert list(analyse_sky(frame.drop(frame.index[602]), **PLACE, tuning=TRUE_SKY).events["duration_min"]) == [2, 2]


def test_twenty_nine_years_return_their_planted_trend():
    record = pd.concat(year[["ghi"]] for year in years_with_trend(29, 3.9, step_s=900))
    found = analyse_sky(record, **PLACE, tuning=TRUE_SKY).summary["enhancement"]["trend"]
    count, excess = found["count_percent_per_year"], found["excess_wm2_per_year"]
    assert (found["years"], found["withheld"]) == (29, None)
    assert count["low"] < 3.9 < count["high"] < count["low"] + 0.5
    assert excess["slope"] == pytest.approx(0, abs=0.01)


def test_lost_summers_and_lost_noons_make_no_trend():
    years = [year_with_enhancement(2000 + number, 0.9, 900)[["ghi", "mu"]] for number in range(10)]
    years[:3] = [year[~year.index.month.isin([5, 6, 7])] for year in years[:3]]
    years[3] = years[3][years[3]["mu"] < 0.85]
    years[9] = years[9][years[9].index.month < 3]
    facts = analyse_sky(pd.concat(years), **PLACE, tuning=TRUE_SKY).summary["enhancement"]
    table = pd.DataFrame(facts["years"])
    whole = table["enhanced_minutes"][4:9].mean()
    assert (table["enhanced_minutes"][:4] < 0.9 * whole).all()
    np.testing.assert_allclose(table["corrected_minutes"], [whole] * 9 + [np.nan], rtol=0.02)
    assert facts["trend"]["years"] == 9
    assert abs(facts["trend"]["count_percent_per_year"]["slope"]) < 0.3


def years_of(minutes, excess=70.0):
    return pd.DataFrame({"year": 1990 + np.arange(len(minutes)), "corrected_minutes": minutes}).assign(
        corrected_excess_wm2=excess
    )


def test_the_trend_is_withheld_for_seven_years_and_without_enhancement():
    assert "has 7" in trend(years_of(np.arange(1.0, 8)))["withheld"]
    assert trend(years_of(np.arange(1.0, 8)))["count_percent_per_year"] is None
    assert "only 0 years" in trend(years_of(np.zeros(12), np.nan))["withheld"]


def test_compound_growth_and_a_trend_in_excess_are_found():
    found = trend(years_of(1000 * 1.039 ** np.arange(29), 70 - 0.019 * np.arange(29)))
    assert found["count_compound_percent_per_year"]["slope"] == pytest.approx(3.9)
    assert found["excess_wm2_per_year"]["slope"] == pytest.approx(-0.019)


def test_the_interval_holds_a_true_slope_of_zero_nineteen_times_in_twenty():
    random = np.random.default_rng(0)
    slopes = [trend(years_of(random.normal(1000, 100, 15)))["count_percent_per_year"] for _ in range(150)]
    assert 0.92 <= np.mean([slope["low"] < 0 < slope["high"] for slope in slopes]) < 1
