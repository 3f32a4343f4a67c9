"""Live play: a host with one session, and the two processes on the path of a note.

`host` wires them together. Controllers act on the `session`, and subscribe to its `state`.
`audio_in` runs the engine on the input, `midi_out` owns the MIDI ports, and `ipc` joins the three.
"""
