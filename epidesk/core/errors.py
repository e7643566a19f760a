"""Errors whose text is written for the user."""


class EpiDeskError(Exception):
    """Bad input. The message is already translated and gives the cause and the place."""


class ImpossibleSetting(EpiDeskError):
    """Values that a model cannot run with. The message says what to change."""


class BatchTooLarge(EpiDeskError):
    """A batch of draws that would not fit in memory. Each half of it may."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
