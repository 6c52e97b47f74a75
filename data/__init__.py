"""The built-in template library."""
