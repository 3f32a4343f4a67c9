"""The one kind of error that is shown to users without a traceback."""


class UserError(Exception):
    """Something that the user can mend. The message names the cause and the remedy.

    Several messages are several errors, and each gets a line in the terminal.
    """

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


def reason(error: OSError) -> str:
    """The system's words for what went wrong, fit for the middle of a sentence."""
    words = error.strerror or str(error)
    return words[:1].lower() + words[1:]
