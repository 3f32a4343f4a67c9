"""Leads a player through a calibration, in the terminal or the panel."""
