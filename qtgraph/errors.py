"""The errors and the warning that users may catch."""


class QtgraphError(Exception):
    """The base of every error that qtgraph raises on purpose.

    Args:
        *args: The message.

    Examples:
        >>> issubclass(TooLargeError, QtgraphError)
        True
    """


class InputError(QtgraphError, ValueError):
    """A code, file, syndrome or argument is wrong. The message names the place and the cause.

    Args:
        *args: The message.

    Examples:
        >>> import qtgraph as qt
        >>> try:
        ...     qt.StabilizerCode(["XX", "ZI"])
        ... except qt.InputError as error:
        ...     print("anticommute" in str(error))
        True
    """


class CatalogError(QtgraphError):
    """A catalog cannot be opened, read or written. It is left as it was.

    Args:
        *args: The message.

    Examples:
        >>> import qtgraph as qt
        >>> try:
        ...     qt.Catalog("missing.db", create=False)
        ... except qt.CatalogError as error:
        ...     print("missing.db" in str(error))
        True
    """


class TooLargeError(QtgraphError):
    """A job would pass the limits. The message says what it needs, and what is known so far.

    Args:
        *args: The reason.
        advice: What to do instead. The message is the reason, and then the advice.

    Examples:
        >>> import qtgraph as qt
        >>> try:
        ...     qt.build_trellis(qt.load("surface:31"))
        ... except qt.TooLargeError as error:
        ...     print("the limit is" in error.reason)
        True
    """

    def __init__(self, *args: object, advice: str = "") -> None:
        self.reason, self.advice = " ".join(map(str, args)), advice
        super().__init__(*((f"{self.reason} {advice}",) if advice else args))


class InputWarning(UserWarning):
    """The input was read, but may not say what its author meant.

    Args:
        *args: The message.

    Examples:
        To stop at any doubt about an input, turn the warning into an error:

        >>> import warnings
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", InputWarning)
    """
