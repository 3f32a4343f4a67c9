"""Edits are data beside a recording. This stores them, and lays them over its notes."""
