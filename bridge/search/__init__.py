"""Search by humming. Only `midi_lines`, `index` and `microphone` do any I/O."""
