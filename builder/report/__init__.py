"""The report of ``ideos validate``."""
