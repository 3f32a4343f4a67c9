"""Live play: a host with one session, and the two processes on the path of a note.

`host` wires them together. Controllers send commands to the `session`, and watch its `state`.
A block goes from `listener.streams` to `listener.pump`, and its MIDI on to `sender.sending`.
A change of settings goes from the session through `listener.supervisor` to the same pump.
"""
