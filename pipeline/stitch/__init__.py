"""Bringing the orders to one level and joining them (section 4 of the paper)."""
