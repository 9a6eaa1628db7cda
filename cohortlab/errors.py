"""The errors that cohortlab raises on purpose. Each names its cause and a remedy."""


class CohortLabError(ValueError):
    """Any problem that the user can mend."""


class DataError(CohortLabError):
    """A table, a file or an argument cannot be used as it is.

    Where a file was refused, `reading` holds what had been decided about it, as on a Harvest.
    """

    reading: object = None


class FitError(CohortLabError):
    """The input is well formed, but the method finds no answer for it."""
