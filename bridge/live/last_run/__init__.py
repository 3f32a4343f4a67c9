"""What a run keeps for the next, for each player on this computer."""
