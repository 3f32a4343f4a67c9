"""The file formats that a conversion can be written in."""
