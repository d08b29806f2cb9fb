"""A service's history, in and out; and drafts from anyone's file."""
