"""`geosolar horizon`"""

from pathlib import Path
from typing import Any

import click

from geosolar.cli import console, options


@click.command(short_help="A place's skyline from a DEM, with the sun's paths.")
@options.dem_files
@click.option("--lon", type=float, required=True, help="Degrees east; west is negative.")
@click.option("--lat", type=float, required=True, help="Degrees north; south is negative.")
@options.output("The table, such as horizon.csv. The figure gets the same name, with .png.", required=False)
@click.option("--height", type=float, default=0, metavar="METRES", help="Above the DEM's ground, as of a roof.")
@options.pairs("--unit", "units", "dem=UNIT", "The unit of the heights: dem=feet.")
@options.turns_off("--no-figures", "figures", "Skip the figure.")
@options.as_json
def command(dem: tuple[str, ...], lon: float, lat: float, output: Path | None, as_json: bool, **settings: Any) -> None:
    """The height of the horizon at each degree of azimuth, clockwise from true north.

    \b
    Examples:
      geosolar horizon dem.tif --lon 7.88 --lat 46.29 -o horizon.csv
      geosolar query atlas --lon 7.88 --lat 46.29 --tilt best --horizon horizon.csv
    """
    from geosolar.api.terrain import horizon

    table = horizon(dem, lon, lat, output, **settings)
    figure = output.with_suffix(".png") if output and settings["figures"] else None
    if as_json:
        console.print_json(table.attrs | {"output": output, "figure": figure, "horizon": table})
        return
    highest = table.loc[table["horizon_deg"].idxmax()]
    if output:
        click.echo(f"Wrote {' and '.join(map(str, filter(None, (output, figure))))}.")
    else:
        console.print_table(table.iloc[::10])
    click.echo(
        f"The ground is at {table.attrs['elevation']:,.0f} m. The horizon is {table['horizon_deg'].mean():.1f}° high "
        f"on average, and {highest['horizon_deg']:.1f}° at azimuth {highest['azimuth_deg']:.0f}°. "
        f"The DEM reaches {table['reach_km'].min():.1f} to {table['reach_km'].max():.1f} km."
    )
