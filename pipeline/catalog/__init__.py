"""Entries, their columns and rows, and the census (section 9 of the paper)."""
