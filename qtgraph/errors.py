"""The errors and the warning that users may catch."""


class QtgraphError(Exception):
    """The base of every error that qtgraph raises on purpose."""


class InputError(QtgraphError, ValueError):
    """A code, file, syndrome or argument is wrong. The message names the place and the cause."""


class CatalogError(QtgraphError):
    """A catalog cannot be opened, read or written. It is left as it was."""


class TooLargeError(QtgraphError):
    """A job would pass the limits, and was refused before it allocated anything."""


class InputWarning(UserWarning):
    """The input was read, but may not say what its author meant."""
