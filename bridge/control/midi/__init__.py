"""Control from the MIDI input: program changes and CCs."""
