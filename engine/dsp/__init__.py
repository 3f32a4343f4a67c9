"""From the input to what every later stage reads: recent samples, level and spectrum."""
