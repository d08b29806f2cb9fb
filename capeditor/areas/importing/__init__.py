"""Boundary files in, stored areas out: `files` reads, `boundaries` checks, `changes` stores."""
