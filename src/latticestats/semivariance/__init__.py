"""The variogram, its moments and its fit, and Hillier and Martellosio's matrices."""
