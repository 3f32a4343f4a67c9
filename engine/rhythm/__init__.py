"""Where the beats are, and putting notes on them."""
