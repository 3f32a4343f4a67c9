"""What all child processes share: their start and end, their IPC channel, and their supervisor."""
