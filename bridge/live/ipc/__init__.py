"""What all child processes share: their start and end, their link, and their supervisor."""
