"""What lets pitchwire start with a click: its launcher, its window and its log."""
