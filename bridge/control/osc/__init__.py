"""Control over OSC, and the state sent back. `server` wires it.

A tap comes in at `receiver`, and `commands` gives it to the session. The change goes back out
through `audience`, as the values of `feedback`, to each `client`.
"""
