"""Moran's test, its rook weights and its exact distribution."""
