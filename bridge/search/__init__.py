"""Search by humming. All I/O is in `midi_lines`, `index` and `microphone`."""
