"""Takes: what was played, kept as audio, MIDI and settings that line up."""
