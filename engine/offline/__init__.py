"""Corrects the notes of a file or a take: a backward pass, and then Viterbi."""
