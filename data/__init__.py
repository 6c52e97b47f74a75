"""The built-in template library, and the curves of the observables."""
