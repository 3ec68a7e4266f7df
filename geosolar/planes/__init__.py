"""Radiation on tilted and shaded planes, and the yield of solar panels."""
