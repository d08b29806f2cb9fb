"""The desk's views, a module for each page."""
