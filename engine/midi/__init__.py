"""From notes to MIDI messages. `chain.py` joins the links: melody, voicing and encoder."""
