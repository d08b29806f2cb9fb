"""Roles, sign-in and the second factor."""
