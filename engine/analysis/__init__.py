"""Measurements of a sound beyond its notes: partials, melody, tuning, key and levels."""
