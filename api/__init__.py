"""Redshift catalogs from Spitzer/IRS low-resolution spectra."""

__version__ = "0.1.0"
