"""What the page's library and editor ask of the takes folder."""
