"""The variogram, its moments and its fit, and Hillier and Martellosio's matrices."""

from latticestats.moved import former_names

__getattr__ = former_names(__name__)
