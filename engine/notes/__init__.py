"""From pitch and onset evidence to notes."""
