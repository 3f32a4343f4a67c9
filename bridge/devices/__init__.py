"""Sound cards and MIDI ports: listing, naming and opening them."""
