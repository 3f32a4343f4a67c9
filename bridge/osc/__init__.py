"""Control and feedback over OSC."""
