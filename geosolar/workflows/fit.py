"""`fit`: from station records to the coefficient table."""

from pathlib import Path

import pandas as pd

from geosolar.errors import counted, warn
from geosolar.export.tables import check_table_path, write_table
from geosolar.models.angstrom_fit import fit_lines
from geosolar.models.station_days import without_circular_sunshine
from geosolar.runtime.outputs import PathLike
from geosolar.workflows.inputs import read_network
from geosolar.workflows.settings import ReadSettings


def fit(reading: ReadSettings, astronomy: str, output: PathLike | None, overwrite: bool) -> pd.DataFrame:
    if output is not None:
        check_table_path(output, overwrite)
    network = read_network(reading, astronomy, output=output)
    table = fit_lines(without_circular_sunshine(network.days)).assign(astronomy=astronomy)
    if output is not None:
        _write_left_out(network.left_out, Path(output), overwrite)
        write_table(table, output, overwrite=overwrite)
    return table


def _write_left_out(left_out: pd.DataFrame, table: Path, overwrite: bool) -> None:
    path = table.with_name(f"{table.stem}_left_out.csv")
    # An earlier list must not outlive the table that it explained.
    if len(left_out) or (overwrite and path.exists()):
        write_table(left_out, path, overwrite=overwrite)
    if len(left_out):
        warn(f"{path} lists the {counted(len(left_out), 'value')} left out, with the reasons.")
