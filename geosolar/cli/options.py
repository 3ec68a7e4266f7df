"""Options that several commands share. Their values carry the names of the library's arguments."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from geosolar.api import choices

Decorator = Callable[[Any], Any]
PATH = click.Path(path_type=Path)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _as_dictionary(ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    given = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (equals and name.strip() and value.strip()):
            raise click.BadParameter(f'"{text}" should have the form {option.metavar}.')
        given[name.strip()] = value.strip()
    return given


def pairs(flag: str, name: str, metavar: str, help: str) -> Decorator:
    """An option that may be repeated, and gives a dictionary: `--unit cloud=oktas`."""
    return click.option(flag, name, multiple=True, callback=_as_dictionary, metavar=metavar, help=help)


def turns_off(flag: str, name: str, help: str) -> Decorator:
    """`name` is True unless the flag is given."""
    return click.option(flag, name, is_flag=True, flag_value=False, default=True, help=help)


def output(what: str, required: bool = True) -> Decorator:
    return together(
        click.option("-o", "--output", type=PATH, required=required, help=what),
        click.option("--overwrite", is_flag=True, help="Replace an earlier output."),
    )


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")

no_figures = turns_off("--no-figures", "figures", "Skip pictures and report.")
astronomy = click.option(
    "--astronomy",
    type=click.Choice(get_args(choices.Astronomy)),
    default="fao56",
    show_default=True,
    help="The formulas for day length and top-of-atmosphere radiation.",
)

table_hints = together(
    pairs("--column", "columns", "VARIABLE=HEADER", "Say which column holds a variable: radiation=Solrad."),
    pairs("--unit", "units", "VARIABLE=UNIT", "Say which unit a variable has: cloud=oktas."),
)
end = click.option("--end", metavar="DATE", help="Last year, month or day, included.")
# The keywords of `read_records`: stations, start, end, columns, units.
record_hints = together(
    click.option("--stations", type=PATH, help="A table of positions, where the records have none."),
    click.option("--start", metavar="DATE", help="First year, month or day: 1991, 1991-04, 1991-04-15."),
    end,
    table_hints,
)
records = together(click.argument("paths", metavar="RECORDS...", nargs=-1, required=True, type=PATH), record_hints)

figure_formats = click.option(
    "--figure-format",
    "figure_formats",
    type=click.Choice(get_args(choices.FigureFormat)),
    multiple=True,
    help="Write the figures in this format too, beside PNG.",
)

model = click.option(
    "--model",
    type=click.Choice(get_args(choices.ModelChoice)),
    default="auto",
    show_default=True,
    help="auto: the best that each day's inputs allow. angstrom: the straight lines only.",
)

prior = click.option(
    "--prior",
    metavar="world|none",
    default="world",
    show_default=True,
    help="The ready models that a network with few pyranometers, or none, starts from.",
)

atlas = click.argument("atlas", type=PATH)

extrapolate = click.option("--extrapolate", is_flag=True, help="Answer outside the region too; the flag stays.")

scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Run the tiles on the Dask cluster at this address: tcp://host:8786."
)


def _rasters(flag: str, help: str) -> Decorator:
    help = f"{help} Give one or more files, a folder, or a pattern in quotes."
    return click.option(flag, multiple=True, metavar="FILE...", callback=lambda _, __, given: given or None, help=help)


def dem(default: str) -> Decorator:
    return _rasters("--dem", f"Elevation, used where it lowers the error. Default: {default}.")


dem_files = click.argument("dem", metavar="DEM...", nargs=-1, required=True)
albedo = click.option("--albedo", type=float, help="The share of light that the ground reflects. Default: 0.2.")
plane = together(
    click.option("--tilt", metavar="DEG|best", help="A plane: 0 is level, 90 a wall; best collects most in a year."),
    click.option(
        "--azimuth", type=float, metavar="DEG", help="Clockwise from north: 180 faces south. Default: the equator."
    ),
    albedo,
    click.option("--horizon", metavar="FILE", help="Shade the plane: a DEM, or a table from `horizon` or PVGIS."),
    click.option("--pv", type=float, metavar="KWP", help="Give the yield of panels with this peak power."),
    click.option("--losses", type=float, metavar="PERCENT", help="Of the panels, before the inverter. Default: 14."),
)

satellite = together(
    _rasters("--satellite", "Radiation from a satellite or reanalysis, as NetCDF, GeoTIFF or Zarr."),
    click.option(
        "--satellite-step",
        type=click.Choice(get_args(choices.SatelliteStep)),
        help="What a field is, if the files do not tell; mean is that of whole years.",
    ),
)

kriging = together(
    dem("a coarse world map"),
    click.option(
        "--variogram",
        metavar="MODEL",
        help="exponential, spherical, gaussian or linear; optionally with ,range=150km,nugget=0.2. Default: estimated.",
    ),
)


def area(default_region: str, default_crs: str, default_mask: str) -> Decorator:
    return together(
        click.option(
            "--region",
            metavar="COUNTRY|FILE|W,S,E,N",
            help=f"A country's name or ISO code, a vector file, or a box in degrees. Default: {default_region}.",
        ),
        click.option("--crs", help=f"The CRS of the rasters: EPSG:3035. Default: {default_crs}."),
        click.option(
            "--resolution", metavar="SIZE", help="Cell size in the units of the CRS: 1000, 1km; 0.1 with EPSG:4326."
        ),
        click.option("--like", type=PATH, help="Take the grid of this raster."),
        click.option(
            "--mask",
            type=click.Choice(get_args(choices.MaskChoice)),
            help="land: leave the rasters blank at sea and, in the default region, far from all stations. "
            f"none: fill the whole region. Default: {default_mask}.",
        ),
    )


mapping = together(
    output("The atlas: a folder."),
    area("around the stations", "a metric one that suits the region", "land, except in your own file, box or --like"),
    kriging,
    click.option(
        "--engine",
        type=click.Choice(get_args(choices.Engine)),
        default="tiled",
        show_default=True,
        help="What solves the kriging system.",
    ),
    scheduler,
    click.option("--title", help="A name for the region, shown on maps and in the report."),
    turns_off("--no-borders", "borders", "Draw no borders between countries."),
    no_figures,
    figure_formats,
    as_json,
)
