"""The key that signs messages."""
