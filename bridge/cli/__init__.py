"""The `pitchwire` command. Its modules import heavy things only inside a command."""
