"""The two ways in which qpoly fails on purpose."""


class InputError(ValueError):
    """The input cannot be used. The message is one line with the cause and the remedy."""


class SolveError(RuntimeError):
    """The input is valid, but a numerical method could not finish."""
