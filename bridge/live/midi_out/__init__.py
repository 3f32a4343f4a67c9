"""The process that owns the MIDI ports, and the host's `supervisor` of it."""
