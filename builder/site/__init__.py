"""The static site: pages, their data and their shared assets."""
