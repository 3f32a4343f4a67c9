"""Everything that controls a session. `actions` is the table that all of it shares."""
