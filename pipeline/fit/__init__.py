"""Redshifts from a stitched spectrum: the template scan and its two estimators."""
