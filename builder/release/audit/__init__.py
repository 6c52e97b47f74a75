"""Checking a release, and comparing two."""
