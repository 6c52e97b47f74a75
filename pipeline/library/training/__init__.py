"""Template libraries and their calibration, from spectra of known redshift."""
