"""The review page: one HTML file that works with no server."""
