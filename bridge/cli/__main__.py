"""`python -m pitchwire.bridge.cli`, for when the `pitchwire` script is not on the PATH."""

from .main import main

if __name__ == "__main__":
    main()
