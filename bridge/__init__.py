"""All that touches the world: files, devices, ports and the terminal.

This package is private, and may change in any release. Programs use `pitchwire.engine`, the
`pitchwire` command or OSC.
"""
