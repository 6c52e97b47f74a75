"""From a path to observations: readers, source tables, and walking a folder."""
