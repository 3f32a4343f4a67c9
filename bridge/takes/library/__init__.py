"""The takes of one folder: listing, picturing and deleting them."""
