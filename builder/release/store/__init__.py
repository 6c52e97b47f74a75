"""A site's releases on disk: transactions, versions and listings."""
