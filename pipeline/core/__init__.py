"""What every stage shares: spectra, instruments, features, the sky, names and redshifts."""
