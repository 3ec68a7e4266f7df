"""Records of the reference data that `world` was not fitted on, as tidy frames."""

import pandas as pd

import geosolar

SUNSHINE, RANGE = ["sunshine_h"], ["tmin_c", "tmax_c"]
RAIN, HUMIDITY = ["precipitation_mm"], ["humidity_percent"]
STATIONS = {
    "Lyngby": ("terrain/lyngby_daily_planes.csv", (12.525, 55.791, 50), SUNSHINE),
    "Seoul": ("files/kma-renamed", (126.97, 37.57, 86), SUNSHINE),
    "Hong Kong": ("files/hong-kong", (114.17, 22.31, 65), SUNSHINE),
    "Graz": ("files/geosphere", (15.45, 47.08, 366), RANGE + HUMIDITY),
    "Gainesville": ("files/dssat", (-82.37, 29.63, 10), RANGE + RAIN),
    "Wongan Hills": ("files/silo-apsim", (116.72, -30.89, 283), RANGE + RAIN),
    "Brasília": ("files/inmet-hourly", (-47.93, -15.79, 1161), RANGE + RAIN + HUMIDITY),
}
"""The files, the longitude, latitude and elevation, and the inputs."""
SEOUL = "108"


def _records(data):
    yield geosolar.read_records(data / "meteofrance").assign(station="Melun")
    for name, (path, (lon, lat, elevation), inputs) in STATIONS.items():
        records = geosolar.read_records(data / path)
        records = records[records["station"] == SEOUL] if name == "Seoul" else records
        yield records[["date", "radiation_mj", *inputs]].assign(station=name, lon=lon, lat=lat, elevation=elevation)


def errors_of_world(data):
    """A row for each station: the RMSE over that of FAO's default, the bias in %, and the share within the interval."""
    records = pd.concat(_records(data), ignore_index=True).dropna(subset="radiation_mj")
    records = records.assign(date=pd.to_datetime(records["date"]), monthly=False)
    truth = records.set_index(["station", "date"])["radiation_mj"]
    series = geosolar.open_atlas("world").estimate(records.drop(columns="radiation_mj"), neighbours=False)
    series = series.astype({"station": str}).join(truth.rename("truth"), ["station", "date"]).dropna(subset="truth")
    fao = (0.25 + 0.5 * series["relative_sunshine"]).fillna(0.16 * (series["tmax_c"] - series["tmin_c"]) ** 0.5)
    columns = {
        "own": (series["radiation_mj"] - series["truth"]) ** 2,
        "fao": (fao * series["extraterrestrial_mj"] - series["truth"]) ** 2,
        "coverage": series["truth"].between(series["radiation_low_mj"], series["radiation_high_mj"]),
    }
    means = series[["radiation_mj", "truth"]].assign(**columns).dropna().groupby(series["station"]).mean()
    ratio, bias = (means["own"] / means["fao"]) ** 0.5, 100 * (means["radiation_mj"] / means["truth"] - 1)
    return pd.DataFrame({"ratio": ratio, "bias_percent": bias, "coverage": means["coverage"]})
