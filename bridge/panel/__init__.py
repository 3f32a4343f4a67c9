"""The panel: a plug-in's window, served to a browser."""
