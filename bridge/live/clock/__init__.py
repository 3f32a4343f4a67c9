"""The DAW's time: MIDI clock, MIDI Machine Control and JACK's transport."""
