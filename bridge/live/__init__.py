"""Live play: the host, its session, and the two processes on the path of a note."""
