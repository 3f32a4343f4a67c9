"""From recent samples to the pitch that is being played."""
