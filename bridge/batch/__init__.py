"""Converting many files: what goes where, and on how many cores."""
