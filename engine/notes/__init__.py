"""From pitch and onset features to notes."""
