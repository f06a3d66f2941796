"""The exceptions that pyspecies raises."""


class PySpeciesError(Exception):
    """Base of every error that pyspecies raises on purpose."""


class InputError(PySpeciesError, ValueError):
    """The data or an option is not valid. The message names the cause."""


class NotEstimableError(PySpeciesError, ValueError):
    """The data are valid, but this method has no estimate for them.

    The message names the cause, and a method that works if there is one.
    """
