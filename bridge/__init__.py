"""All that touches the world: files, devices, ports and the terminal."""
