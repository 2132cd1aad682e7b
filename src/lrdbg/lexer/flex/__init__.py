"""Scanning as a flex file does: its patterns, its start conditions, and what its actions do to the tokens."""
