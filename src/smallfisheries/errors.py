"""The errors the package raises on purpose."""


class InputError(ValueError):
    """A file, argument or parameter cannot be used. The message names the cause and the remedy."""


class ComputationError(RuntimeError):
    """Valid input led to a computation that failed or has no answer."""


class RenderError(RuntimeError):
    """The book or a report could not be built. Any previous output is untouched."""
