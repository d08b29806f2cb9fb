"""The public side. It only reads."""
