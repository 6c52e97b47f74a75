"""NED, the user's catalogs, identification and the literature (sections 5 and 6 of the paper)."""
