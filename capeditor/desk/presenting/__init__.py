"""Turning warnings into what a page shows."""
