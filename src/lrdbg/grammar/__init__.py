"""The immutable grammar model, its readers, sets, lint and rewrites."""
