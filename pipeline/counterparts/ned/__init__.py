"""The NASA/IPAC Extragalactic Database: asking it, and the snapshots that builds read."""
