"""Builders and fixtures that several tests share."""
