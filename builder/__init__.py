"""Command line, settings, cache, releases and the site. No science."""
