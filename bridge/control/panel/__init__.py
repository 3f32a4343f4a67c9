"""The panel: a plug-in's window, served to a browser."""

DEFAULT_PORT = 8090
