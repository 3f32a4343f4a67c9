"""Looks ahead over whole phrases, for files and takes."""
