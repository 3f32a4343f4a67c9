"""The process that turns the input into events, and the host's `supervisor` of it."""
