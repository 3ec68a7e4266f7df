"""Each result in words and tables. The commands print these, and so do the results themselves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from geosolar.api.display import Summary, Table
from geosolar.errors import counted, listing

if TYPE_CHECKING:
    from geosolar.atlas.atlas import FittedAtlas
    from geosolar.screening import Screening
    from geosolar.validation.cross_validation import ValidationScores
    from geosolar.workflows.grid import WrittenGrid
    from geosolar.workflows.inspect import RecordsDescription
    from geosolar.workflows.slopes.terrain import WrittenTerrain

_OVERALL = ["inputs", "method", "stations", "rmse_mj", "ratio", "mae_mj", "bias_mj", "monthly_rmse_mj", "coverage"]
_MOST_FILE_GROUPS = 30


def of_atlas(atlas: FittedAtlas) -> Summary:
    grid = atlas.layout
    crs = grid.crs if len(grid.crs) < 20 else grid.crs.split('"')[1]
    yield (
        f"{atlas.folder}: {counted(len(atlas.layers), 'raster')} of {grid.width:,} x {grid.height:,} cells, "
        f"cell size {grid.cell_width:g}, {crs}."
    )
    for name in dict.fromkeys(layer.surface for layer in atlas.layers):
        surface = atlas.surfaces[name]
        drift = "".join(f", {covariate} as drift" for covariate in surface.covariates)
        stations = counted(len(surface.stations), "station")
        yield f"  {name.removeprefix('value:')}: {stations}; {surface.variogram}{drift}"
    if atlas.validation:
        yield from _verdict(atlas.validation)


def of_atlas_contents(atlas: FittedAtlas) -> Summary:
    if title := atlas.settings.get("title"):
        yield f"Title: {title}"
    yield f"Period: {' to '.join(atlas.period) if atlas.period else 'unknown'}; astronomy {atlas.astronomy}"
    months = "; each normal also by month, _01 to _12" if any(layer.month for layer in atlas.layers) else ""
    yield f"Layers: {listing((layer.name for layer in atlas.layers if not layer.month), 20)}{months}"
    if atlas.notes:
        yield f"See .notes for {counted(len(atlas.notes), 'warning')}."


def of_terrain(maps: WrittenTerrain) -> Summary:
    height, width = maps.shape
    yield f"{maps.folder}: {counted(len(maps.files), 'raster')} of {width:,} x {height:,} cells. {maps.sky}"
    yield "Means over the cells, per m2 of slope:"
    yield Table(maps.means, 1)
    yield f"Open {maps.folder / 'terrain.qgz'}."


def of_grid(grid: WrittenGrid) -> Summary:
    steps, height, width = grid.shape
    first, last = (date.date().isoformat() for date in grid.steps["date"].iloc[[0, -1]])
    yield (
        f"{' and '.join(map(str, grid.files))}: {counted(steps, grid.per)} from {first} to {last}, "
        f"{width:,} x {height:,} cells."
    )
    measured, estimated = grid.steps[["stations_measured", "stations_estimated"]].mean()
    yield f"Stations on an average day: {measured:.1f} measured, {estimated:.1f} estimated."
    if grid.validation:
        yield grid.validation["summary"]


def of_validation(validation: ValidationScores) -> Summary:
    if len(validation.overall):
        yield from _radiation_errors(validation.overall, validation.stations)
    if len(validation.evapotranspiration):
        yield "\nEvapotranspiration over the growing season, in mm a dekad; mean over the stations:"
        groups = validation.evapotranspiration.groupby(["inputs", "reference"])
        means = groups[["mean_mm", "rmse_mm", "mae_mm", "bias_mm"]].mean()
        yield Table(means.sort_values("rmse_mm").reset_index(), decimals=2)
    if len(validation.normals):
        yield "\nNormals of radiation at pyranometers left out, in kWh/m2:"
        yield Table(validation.normals, decimals=1)
    yield ""
    yield from _verdict(validation.to_dict())


def _radiation_errors(overall: pd.DataFrame, stations: pd.DataFrame) -> Summary:
    yield "Mean over the stations, in MJ/m2 a day; ratio is the RMSE over that of FAO's default."
    yield Table(overall[_OVERALL])
    for row in overall.query("method == 'auto' and uses != inputs").to_dict("records"):
        yield f"From {row['inputs']}, auto uses {row['uses']}; auto_single_input uses {row['inputs']} alone."
    if (overall["inputs"] == "none").any():
        yield "Inputs none is a place without any record, on a sample of the days."
    inputs = overall["inputs"].iloc[0]
    best = stations[stations["inputs"] == inputs]
    best = best.assign(rmse=best["rmse_mj"].fillna(best["monthly_rmse_mj"]))
    rmse = best.pivot(index="station", columns="method", values="rmse")
    yield f"\nRMSE by station, from {inputs}:"
    yield Table(rmse[best["method"].unique()].reset_index().rename_axis(columns=None), decimals=2)


def _verdict(validation: Mapping[str, Any]) -> Summary:
    from geosolar.validation.disagreement import disagreement_in_words

    yield validation["summary"]
    for row in validation["disagreeing"]:
        yield f"Station {row['station']} {disagreement_in_words(row)}"


def of_inspection(found: RecordsDescription) -> Summary:
    yield from _files(found.files, found.columns)
    stations = found.stations.copy()
    for edge in ("start", "end"):
        days = stations[edge].dt.strftime("%Y-%m-%d")
        stations[edge] = days.where(~stations["monthly"], days.str[:7])
    stations["elevation"] = stations["elevation"].round().astype("Int64")
    yield "\nStations, with the number of values of each variable:"
    yield Table(stations.drop(columns=["monthly", "gap_days", "left_out"]))
    yield from of_screening(found.screening)


def _files(files: pd.DataFrame, columns: pd.DataFrame) -> Summary:
    """Files that were understood alike are shown together."""
    of_file = {name: table.drop(columns="file") for name, table in columns.groupby("file", sort=False)}
    groups: dict[tuple[str, str, str], list[tuple[str, int]]] = {}
    for name, content, format, rows, remark in files.itertuples(index=False):
        detail = _columns_read(of_file[name].fillna("")) if name in of_file else remark
        groups.setdefault((content, format, detail), []).append((Path(name).name, rows))
    for (content, format, detail), alike in list(groups.items())[:_MOST_FILE_GROUPS]:
        if content == "passed over":
            yield f"Passed over: {detail}"
            continue
        rows = counted(sum(rows for _, rows in alike), "row")
        yield f"{content.capitalize()}: {listing((name for name, _ in alike), 3)} ({format}, {rows})"
        if detail:
            yield detail
    if len(groups) > _MOST_FILE_GROUPS:
        yield "... and more; --json lists every file"


def _columns_read(columns: pd.DataFrame) -> str:
    lines = [
        f'  {role:<13} "{header}"{f" in {unit}" if unit else ""}'
        for header, role, unit in columns.itertuples(index=False)
        if role
    ]
    if len(unread := columns["header"][columns["role"] == ""]):
        lines.append(f"  {'not read':<14}{listing(unread, 12)}")
    return "\n".join(lines)


def size_of(table: pd.DataFrame) -> str:
    return f"{counted(len(table), 'row')} of {counted(table['station'].nunique(), 'station')}."


def of_screening(screening: Screening) -> Summary:
    counts = screening.counts
    if counts.to_numpy().any():
        yield "\nValues that screening leaves out:"
        yield Table(counts.loc[counts.any(axis=1), counts.any()].reset_index())
    else:
        yield "\nScreening leaves nothing out."
    if len(screening.findings):
        yield "\nDoubts:"
        yield Table(screening.findings)


def of_sky(summary: Mapping[str, Any]) -> Summary:
    return (f"{label:<13}{text}" for label, text in (*_sky_record(summary), *_sky_indicators(summary)))


def _sky_record(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    from geosolar.sky.timeline import COMPONENTS

    yield "Station", f"{summary['station']}, {summary['start']} to {summary['end']}, step {summary['step_s']:g} s"
    for layout in summary["input"]["layouts"][:3]:
        read = [f'{name.upper()} "{header}"' for name, header in layout["columns"].items() if name in COMPONENTS]
        yield "Read", f"{', '.join(read)}; zone {layout['timezone']}; times mark the {layout['stamp']}"
    ghi = summary["quality"]["ghi"]
    measured = ghi["passed"] + ghi["rare"] + ghi["impossible"]
    yield "Quality", f"{measured - ghi['accepted']:,} of {measured:,} samples of GHI in daylight rejected"
    offsets = [f"{round(period['offset_min']):+d}" for period in summary["clock"]["periods"]]
    yield "Clock", f"{', '.join(offsets[:6])} min from the sun" if offsets else "not checked: no whole day of light"
    yield "Days", f"{summary['complete_days']:,} of {summary['days']:,} complete"


def _sky_indicators(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The main results, with the days that each rests on."""
    tuning, enhancement = summary["clear_sky"]["tuning"], summary["enhancement"]
    if summary["complete_days"]:
        yield "Radiation", f"{summary['radiation_total_mj']:,.1f} MJ/m2 on the complete days"
    if summary["sunshine_days"]:
        sources = ", ".join(f"{counted(days, 'day')} from {name}" for name, days in summary["sunshine_sources"].items())
        yield "Sunshine", f"{summary['sunshine_total_h']:,.1f} h; {sources}"
    if (stability := summary["mean"]["stability_number"]) is not None:
        yield "Regime", f"mostly {summary['commonest_sky_class']}; mean stability number {stability:.4f}"
    yield "Clear sky", f"{tuning['alpha']:.3f} * {tuning['model']} ({tuning['origin']})"
    if enhancement["tested_minutes"]:
        share, events = enhancement["share_of_samples"], counted(enhancement["events"], "event")
        yield "Enhancement", f"{share:.2%} of the time with the sun above 10 degrees, in {events}"
    if slope := enhancement["trend"]["count_percent_per_year"]:
        yield "Trend", "{slope:+.2f}% a year (95% interval {low:+.2f} to {high:+.2f})".format(**slope)
    else:
        yield "Trend", f"withheld: {enhancement['trend']['withheld']}"
