"""The errors that users are meant to see."""


class CoughLabError(Exception):
    """Bad input or a refused request. The message is one line that names the file and the cause."""


def explain(error: Exception) -> str:
    """One line for the user, from a `CoughLabError` or an error of the operating system."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return " ".join(str(error).splitlines())
