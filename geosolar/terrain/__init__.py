"""Radiation on the ground of a DEM: slopes, horizons and shadows."""
