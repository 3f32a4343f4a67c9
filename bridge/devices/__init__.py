"""MIDI ports, and the way that messages reach them."""
