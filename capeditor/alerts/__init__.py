"""Warnings: their models, their workflow, and the archive's import and export."""
