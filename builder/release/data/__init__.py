"""What a release's files hold: formats, citation and records."""
