"""CAP as plain Python: message types, reading, writing, signing and geometry."""
