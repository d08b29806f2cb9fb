"""Predefined areas, their import, geocodes and the map."""
