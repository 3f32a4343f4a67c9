"""The I/O of `pitchwire find`: MIDI files, their index, and the microphone."""
