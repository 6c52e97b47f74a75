"""Errors that are the user's to fix, shown without a traceback."""


class IdeosError(Exception):
    """A failure whose message says what is wrong and, where possible, what to do."""


class InputError(IdeosError):
    """A file that cannot be used. The message is ``"<file>: <cause>"``."""

    def __init__(self, file: object, cause: str) -> None:
        super().__init__(str(file), cause)
        self.file = str(file)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.file}: {self.cause}"
