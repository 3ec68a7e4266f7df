"""Stations of one name or number in different countries or provinces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.errors import listing
from geosolar.readers.daily.column_roles import ColumnRoles
from geosolar.readers.daily.layouts.row_labels import labels_of
from geosolar.readers.daily.row_dates import DATING
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.words import is_word


def region_headers(headers: Sequence[str], roles: ColumnRoles) -> list[str]:
    return (
        [header for header in headers if is_word(header, "region")] if roles.station_header and not roles.format else []
    )


def with_namesakes_apart(table: Table, roles: ColumnRoles, notes: list[str]) -> Table:
    """ "London (Canada)" beside "London (England)". A station whose region changes from one date on stays one."""
    station = roles.station_header or ""
    for region in region_headers(list(table.frame), roles) if station in table.frame else ():
        pairs = table.frame[[station, region]].dropna().drop_duplicates()
        if pairs[station].is_unique:
            continue
        dating = [header for role, header in roles.headers.items() if role in DATING]
        dating += [roles.headers["year"]] if dating and "year" in roles.headers else []
        dated = table.frame[[station, region, *dating]].dropna().drop_duplicates()
        shared = table.frame[station].isin(dated[station][dated.duplicated([station, *dating])]).to_numpy()
        if shared.any():
            names = labels_of(table.frame[station])
            names = np.where(shared, names + " (" + labels_of(table.frame[region]) + ")", names)
            notes.append(f'"{region}" tells stations of one name apart: {listing(dict.fromkeys(names[shared]), 4)}.')
            table = replace(table, frame=table.frame.assign(**{station: pd.Series(names, table.frame.index, object)}))
    return table
