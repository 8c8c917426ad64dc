"""The error that any part raises when it will not take what a user gave it."""


class InputError(ValueError):
    """Bad input. The message names the place and the cause, and is shown to the user as it is."""


class ConflictError(InputError):
    """The record is no longer as the user saw it."""
