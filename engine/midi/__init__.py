"""From notes to MIDI messages."""
