"""`geosolar query`"""

from pathlib import Path
from typing import Any

import click

from geosolar.cli import console, options, summaries
from geosolar.errors import InputError, counted


@click.command(short_help="Coefficients, normals and a day's radiation at points.")
@options.atlas
@click.option("--lon", type=float, help="Degrees east; west is negative.")
@click.option("--lat", type=float, help="Degrees north; south is negative.")
@click.option("--elevation", type=float, metavar="METRES", help="Default: the atlas's DEM, or a coarse world map.")
@click.option("--date", metavar="YYYY-MM-DD", help="The day; YYYY-MM for monthly means.")
@click.option("--sunshine", "sunshine_h", type=float, metavar="HOURS", help="The day's sunshine.")
@click.option("--cloud-tenths", type=float, help="The day's mean cloud, 0 to 10.")
@click.option("--cloud-oktas", type=float, help="The day's mean cloud, 0 to 8.")
@click.option("--tmin", "tmin_c", type=float, metavar="CELSIUS", help="The day's lowest temperature.")
@click.option("--tmax", "tmax_c", type=float, metavar="CELSIUS", help="The day's highest temperature.")
@click.option("--precipitation", "precipitation_mm", type=float, metavar="MM", help="The day's rain.")
@click.option("--humidity", "humidity_percent", type=float, metavar="PERCENT", help="The day's mean humidity.")
@click.option(
    "--wind", "wind_ms", type=float, metavar="M/S", help="The day's mean wind at 2 m, for evapotranspiration."
)
@click.option(
    "--satellite-mj", type=float, metavar="MJ/M2", help="The day's radiation from the satellite of the atlas's build."
)
@click.option("--points", type=options.PATH, help="A table or vector file of points, instead of --lon and --lat.")
@options.plane
@options.table_hints
@options.output("The table of answers: .csv, .gpkg and others.", required=False)
@options.model
@options.extrapolate
@options.as_json
def command(
    atlas: Path,
    lon: float | None,
    lat: float | None,
    points: Path | None,
    output: Path | None,
    as_json: bool,
    **asked: Any,
) -> None:
    """Evaluate ATLAS at the exact point. With a date and its weather, estimate that day's radiation.

    \b
    Examples:
      geosolar query maps/serbia --lon 20.53 --lat 44.78 --date 2021-06-21 --sunshine 10
      geosolar query maps/germany --lon 9.18 --lat 48.78 --json
      geosolar query atlas --points fields.gpkg -o answers.gpkg
      geosolar query maps/germany --lon 9.18 --lat 48.78 --tilt best --pv 10
    """
    from geosolar.api.atlas import open_atlas

    if points is not None and lon is None and lat is None:
        table = open_atlas(atlas).query_points(points, output, **asked)
        if as_json:
            console.print_json({"output": output, "rows": len(table)} if output else {"points": table})
        elif output:
            click.echo(f"Wrote {output}: {counted(len(table), 'point')}, {table['flag'].count():,} flagged.")
        else:
            console.print_table(table.dropna(axis=1, how="all"))
        return
    if points is not None or lon is None or lat is None:
        raise InputError("Give either --lon and --lat, or --points FILE.")
    day = {name: value for name, value in asked.items() if name not in ("columns", "overwrite")}
    answer = open_atlas(atlas).query(lon, lat, **day)
    if output:
        from geosolar.export.tables import write_table
        from geosolar.runtime.outputs import check_not_input

        check_not_input(output, asked["horizon"])
        write_table(answer.to_frame().T.infer_objects(), output, overwrite=asked["overwrite"])
    if as_json:
        console.print_json(answer.to_dict())
    else:
        summaries.print_answer(answer)
