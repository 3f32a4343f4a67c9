"""Sound from files and from devices."""
