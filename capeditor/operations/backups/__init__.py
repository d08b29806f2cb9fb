"""A backup is one ZIP file, the same whichever database made it.

manifest.json        the version, its migrations, and each table's columns and row count
tables/<name>.jsonl  one JSON list a row
service.toml

The signing key stays out: a lost one can be replaced, but a copied one can forge warnings.
"""
