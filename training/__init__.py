"""Fits engine/weights.npz. docs/fitting.md gives the commands and credits the data."""
