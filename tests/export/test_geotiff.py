from contextlib import closing

import numpy as np
import pytest
import rasterio
import shapely
from rio_cogeo import cog_validate

from geosolar.export import tiff_layout
from geosolar.export.geotiff import RasterWriter
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import tiles_inside

ROTATED_POLE = "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18 +datum=WGS84"


def write(folder, height, width, crs="EPSG:32633"):
    """Two bands of noise in a disc, with the tiles in the wrong order."""
    grid = Grid(crs=crs, west=0, north=height, cell_width=1, cell_height=1, width=width, height=height)
    noise = np.random.default_rng(0).uniform(1, 2, (2, height, width)).astype(np.float32)
    expected = np.full_like(noise, np.nan)
    with closing(RasterWriter(folder / "x.tif", grid, ["a", "<b>"], "m²", {"sky": "é & ü"}, folder)) as writer:
        for tile in reversed(list(tiles_inside(grid, shapely.Point(width, 0).buffer(max(height, width) * 0.8)))):
            cells = np.s_[:, slice(*tile.window[0]), slice(*tile.window[1])]
            writer.write(tile, noise[cells][:, tile.inside])
            expected[cells] = np.where(tile.inside, noise[cells], np.nan)
        writer.finish()
    return folder / "x.tif", expected


@pytest.mark.parametrize(("shape", "overviews"), [((1, 1), []), ((300, 512), []), ((1101, 777), [2, 4])])
@pytest.mark.parametrize("big", [False, True])
def test_a_raster_is_cloud_optimized_and_holds_what_was_written(tmp_path, monkeypatch, shape, overviews, big):
    monkeypatch.setattr(tiff_layout, "_MOST_BYTES_OF_CLASSIC_TIFF", 0 if big else 4e9)
    path, expected = write(tmp_path, *shape)
    assert cog_validate(path, strict=True, quiet=True) == (True, [], []) and list(tmp_path.iterdir()) == [path]
    assert path.read_bytes()[:3] == (b"II+" if big else b"II*")
    with rasterio.open(path) as raster:
        np.testing.assert_array_equal(raster.read(), expected)
        assert (raster.overviews(2), raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"]) == (overviews, "COG")
        assert (raster.descriptions, raster.units[1], raster.tags()["sky"]) == (("a", "<b>"), "m²", "é & ü")


def test_overviews_are_the_means_that_gdal_takes(tmp_path):
    path, expected = write(tmp_path, 1100, 776)
    with rasterio.open(path) as raster, rasterio.open(tmp_path / "gdal.tif", "w", **raster.profile) as peer:
        peer.write(expected)
        peer.build_overviews([2, 4], rasterio.enums.Resampling.average)
    for level in (0, 1):
        with rasterio.open(path, overview_level=level) as ours, rasterio.open(peer.name, overview_level=level) as gdals:
            np.testing.assert_allclose(ours.read(), gdals.read(), rtol=1e-6)


def test_a_crs_that_geotiff_cannot_hold_is_kept(tmp_path):
    with rasterio.open(write(tmp_path, 3, 3, ROTATED_POLE)[0]) as raster:
        assert "ob_tran" in raster.crs.to_proj4()
