"""A weather service's warning desk."""

__version__ = "0.1.0"
