"""Fluxes, widths, silicate strength and class, from one decomposition of the spectrum."""
