"""Correlation that is a product of one for each axis: Moran's process, Avadhani's plots."""
