"""Data releases: their files, how they are published, compared and checked."""
