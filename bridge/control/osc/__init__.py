"""Control over OSC, and the state sent back. `server` wires it.

A tap comes in at `reader`, and `dispatcher` gives it to the session. The change goes back out
through `subscribers`, as the values of `feedback`, to each `subscriber`.
"""
