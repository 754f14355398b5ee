"""Moran's test, its rook weights and its exact distribution."""

from latticestats.moved import former_names

__getattr__ = former_names(__name__)
