"""`geosolar terrain`"""

from pathlib import Path
from typing import Any

import click

from geosolar.cli import console, options


@click.command(short_help="Radiation maps on the slopes of a DEM, with shadows.")
@options.dem_files
@options.output("A folder for the rasters, a QGIS project and figures.")
@click.option("--atlas", type=options.PATH, help="The sky is its normals. With --records it is world by default.")
@click.option("--records", multiple=True, type=options.PATH, metavar="FILE...", help="The sky is that of their days.")
@click.option("--date", metavar="YYYY-MM-DD", help="Map this day, instead of the year and the months.")
@click.option("--region", metavar="FILE|W,S,E,N", help="Map only this part, with the shadows of the DEM around it.")
@options.albedo
@options.record_hints
@click.option("--extrapolate", is_flag=True, help="Use the atlas outside its region too.")
@options.scheduler
@options.no_figures
@options.figure_formats
@options.as_json
def command(dem: tuple[str, ...], output: Path, records: tuple[Path, ...], as_json: bool, **settings: Any) -> None:
    """Map the radiation on each cell of DEM, with its slope, cast shadows, sky view and reflection.

    With neither --atlas nor --records the sky is clear. For heights in feet add --unit dem=feet.
    A run that was interrupted goes on when the same command is given again.

    \b
    Examples:
      geosolar terrain dem.tif --atlas atlas -o slopes
      geosolar terrain dem.tif --records my_station.csv --region farm.gpkg -o slopes
      geosolar terrain dem.tif --date 2021-12-21 -o midwinter
    """
    from geosolar.api.summaries import of_terrain
    from geosolar.api.terrain import map_terrain

    made = map_terrain(dem, output, records=records or None, **settings)
    if not as_json:
        console.print_summary(of_terrain(made), "Wrote ")
        return
    about = {"output": output, "files": made.files, "crs": made.crs, "height": made.shape[0], "width": made.shape[1]}
    found = {"sky": made.sky, "shadow_reach_km": made.shadow_reach_km, "means": made.means, "warnings": made.notes}
    console.print_json(about | found)
