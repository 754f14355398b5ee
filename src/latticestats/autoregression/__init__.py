"""Whittle's schemes and Ha's causal model, with their spectra, bands and simulation."""
