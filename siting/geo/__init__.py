"""Geometry on the ground: grids, sampling, slope, distance, interpolation and zonal sums."""
