"""The service, and how each profile composes and checks a message."""
