import subprocess
import sys
import zlib

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from pyproj import CRS

from geosolar import InputError
from geosolar.export import tiff_layout
from geosolar.export.cubes import cube_format
from geosolar.export.cubes.cube import Cube
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import TILE_SIZE, Tile
from tests.qgis_support import run_in_qgis

GRIDS = {
    "projected": Grid("EPSG:2056", 2_480_000, 1_300_000, 500, 500, 530, 300),
    "degrees": Grid("EPSG:4326", -70.05, -20, 0.1, 0.05, 21, 7),
}
DATES = pd.date_range("1999-12-30", periods=3)
SUFFIXES = ("nc", "zarr", "tif")


def planted(grid):
    """By variable, step, row and column, with no two cells alike. The second tile is left out."""
    variable, step, row, column = np.indices((2, len(DATES), grid.height, grid.width))
    values = (10 * variable + step + row / 16 + column / 1024).astype(np.float32)
    values[..., :TILE_SIZE, TILE_SIZE : 2 * TILE_SIZE] = np.nan
    return values


def write_cube(path, grid, drafts, overwrite=False, steps=3):
    table = pd.DataFrame({"date": DATES[:steps], "days": 1, "stations_measured": 4, "stations_estimated": 2})
    form, values = cube_format(path), planted(grid)[:, :steps]
    form.check(path, overwrite)
    with form.create(path, overwrite, Cube(grid, table, "day", {"astronomy": "fao56"}), drafts) as write:
        for row, column in np.ndindex(-(-grid.height // TILE_SIZE), -(-grid.width // TILE_SIZE)):
            top, left = row * TILE_SIZE, column * TILE_SIZE
            blocks = values[..., top : top + TILE_SIZE, left : left + TILE_SIZE]
            tile = Tile(top, left, ~np.isnan(blocks[0, 0]))
            for variable, step in np.ndindex(blocks.shape[:2]) if tile.cells else ():
                write(variable, step, tile, form.pack(blocks[variable, step], grid))
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("cubes") / "Ниш ü"
    for name, grid in GRIDS.items():
        for suffix in SUFFIXES:
            write_cube(home / f"{name}.{suffix}", grid, tmp_path_factory.mktemp("drafts"))
    return home


def gdal_name(path, variable="radiation_mj"):
    names = {".nc": f'NETCDF:"{path}":{variable}', ".zarr": f'ZARR:"{path}":/{variable}'}
    return names.get(path.suffix, str(path.with_stem(path.stem + variable.removeprefix("radiation_mj"))))


@pytest.mark.parametrize("name", GRIDS)
@pytest.mark.parametrize(("suffix", "engine"), [("nc", "netcdf4"), ("nc", "h5netcdf"), ("zarr", "zarr")])
def test_xarray_reads_values_dates_cells_and_crs(folder, name, suffix, engine):
    cube, grid = xr.load_dataset(folder / f"{name}.{suffix}", engine=engine, decode_coords="all"), GRIDS[name]
    np.testing.assert_array_equal([cube["radiation_mj"], cube["radiation_mj_se"]], planted(grid))
    assert list(cube["time"].to_numpy()) == list(DATES)
    y, x = (cube[axis] for axis in cube["radiation_mj"].dims[1:])
    assert (x[0], y[0]) == pytest.approx((grid.west + grid.cell_width / 2, grid.north - grid.cell_height / 2))
    assert CRS.from_cf(cube["crs"].attrs) == CRS(grid.crs)
    assert cube["radiation_mj"].attrs["units"] == "MJ m-2 day-1" and cube.attrs["Conventions"].startswith("CF-")


@pytest.mark.parametrize("name", GRIDS)
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_gdal_reads_values_dates_cells_and_crs(folder, name, suffix):
    grid, days = GRIDS[name], (DATES - pd.Timestamp("1970-01-01")).days.astype(str)
    dates = {"nc": ("NETCDF_DIM_time", days), "zarr": ("DIM_time_VALUE", days), "tif": ("date", DATES.astype(str))}
    for variable, values in zip(("radiation_mj", "radiation_mj_se"), planted(grid), strict=True):
        with rasterio.open(gdal_name(folder / f"{name}.{suffix}", variable)) as raster:
            np.testing.assert_array_equal(raster.read(), values)
            assert raster.crs.to_string() == grid.crs and np.isnan(raster.nodata)
            assert raster.bounds == pytest.approx(grid.bounds, abs=1e-8)
            assert [raster.tags(band)[dates[suffix][0]] for band in raster.indexes] == list(dates[suffix][1])


def raster_in_qgis(source, band, x, y):
    from qgis.core import QgsPointXY, QgsRasterLayer

    layer = QgsRasterLayer(source)
    value = layer.dataProvider().sample(QgsPointXY(x, y), band)[0]
    return {"crs": layer.crs().authid(), "value": value, "band": layer.bandName(band)}


def layers_in_qgis(sources, netcdf, x, y):
    from qgis.core import QgsMeshLayer

    mesh = QgsMeshLayer(netcdf, "radiation", "mdal")
    times = mesh.temporalProperties().timeExtent()
    in_time = [mesh.crs().authid(), *(end.toString("yyyy-MM-dd") for end in (times.begin(), times.end()))]
    return [raster_in_qgis(*source, x, y) for source in sources], in_time


def test_qgis_opens_each_format_in_the_right_place_with_its_dates(folder):
    grid, (netcdf, zarr, tiff) = GRIDS["projected"], (folder / f"projected.{suffix}" for suffix in SUFFIXES)
    # Before GDAL 3.8, a Zarr array opens one time step at a time.
    sources = [(gdal_name(netcdf), 2), (f"{gdal_name(zarr)}:1", 1), (gdal_name(tiff), 2)]
    layers, in_time = run_in_qgis(layers_in_qgis, sources, netcdf, grid.x(40), grid.y(270), helpers=[raster_in_qgis])
    assert [(layer["crs"], layer["value"]) for layer in layers] == [(grid.crs, planted(grid)[0, 1, 270, 40])] * 3
    assert "10956" in layers[0]["band"] and "1999-12-31" in layers[2]["band"]
    assert in_time == [grid.crs, "1999-12-30", "2000-01-01"]


@pytest.mark.parametrize(("name", "steps"), [("projected", 3), ("degrees", 1)])
@pytest.mark.parametrize("big", [False, True])
def test_a_geotiff_is_right_with_one_tile_and_beyond_four_gigabytes(tmp_path, monkeypatch, name, steps, big):
    monkeypatch.setattr(tiff_layout, "_MOST_BYTES_OF_CLASSIC_TIFF", 0 if big else 4e9)
    path = write_cube(tmp_path / "radiation.tif", GRIDS[name], tmp_path, steps=steps)
    assert path.read_bytes()[:3] == (b"II+" if big else b"II*")
    with rasterio.open(path) as raster:
        np.testing.assert_array_equal(raster.read(), planted(GRIDS[name])[0, :steps])


def test_overwriting_a_zarr_store_keeps_the_users_files_and_no_old_chunk(tmp_path, tmp_path_factory):
    path = write_cube(tmp_path / "radiation.zarr", GRIDS["projected"], tmp_path_factory.mktemp("drafts"))
    (path / "notes.txt").write_text("mine")
    write_cube(path, GRIDS["degrees"], tmp_path_factory.mktemp("drafts"), overwrite=True, steps=1)
    assert (path / "notes.txt").read_text() == "mine" and not (path / "x").exists()
    assert [chunk.name for chunk in (path / "radiation_mj").glob("[0-9]*")] == ["0.0.0"]


def test_a_zarr_store_of_another_program_is_never_overwritten(tmp_path):
    xr.Dataset({"rain": ("x", [1.0])}).to_zarr(tmp_path / "rain.zarr", zarr_format=2)
    with pytest.raises(InputError, match="geosolar did not write"):
        write_cube(tmp_path / "rain.zarr", GRIDS["degrees"], tmp_path, overwrite=True)


def test_a_zarr_store_converts_to_netcdf(folder, tmp_path):
    xr.load_dataset(folder / "projected.zarr", engine="zarr").to_netcdf(tmp_path / "copy.nc", engine="h5netcdf")
    np.testing.assert_array_equal(xr.load_dataset(tmp_path / "copy.nc")["radiation_mj"], planted(GRIDS["projected"])[0])


def test_chunks_are_compressed_without_isal():
    script = "import sys; sys.modules['isal'] = None; import numpy; from geosolar.export.deflate import deflate; "
    script += "sys.stdout.buffer.write(deflate(numpy.ones((2, 3), '<f4')))"
    chunk = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert zlib.decompress(chunk) == np.ones(6, "<f4").tobytes()
