"""Query by humming: matches a hummed phrase against lines of notes."""
