"""Simulated galaxies, observations and surveys, made from physics and not from the templates."""
