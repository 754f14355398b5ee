"""The two ways in which a request can be refused. Both carry a one-line message for the user."""


class InputError(ValueError):
    """A file, array or setting is unusable. The message names the cause and the remedy."""


class NotApplicableError(ValueError):
    """The data are sound, but this method does not apply to them."""
