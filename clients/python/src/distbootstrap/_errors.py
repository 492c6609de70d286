class DistBootstrapError(RuntimeError):
    """The command could not be run, or failed."""


class InputError(DistBootstrapError, ValueError):
    """Bad data or arguments. The message has the cause and the remedy."""


class DistBootstrapWarning(UserWarning):
    """A reason to doubt a result."""
