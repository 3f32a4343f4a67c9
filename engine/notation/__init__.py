"""A line of notes as a musician would write it down."""
