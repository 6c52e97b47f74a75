"""Pages, styles and scripts of the site."""
