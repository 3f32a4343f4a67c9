"""From the pulses in a take's journal to its beat grid. It runs when the take is finished."""
