"""Telling galaxies from what lies in the Galaxy and the Local Group (section 2 of the paper)."""
