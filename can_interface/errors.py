"""Why a vehicle or a log could not be read."""

from typing import Literal

Cause = Literal["no-driver", "no-permission", "no-adapter", "no-vehicle", "refused", "cancelled"]


class ReadError(Exception):
    """Nothing was read. The message says what to do next."""

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause


class LinkLost(Exception):
    """The reading ends early; what has arrived is kept."""


class LogError(Exception):
    """A file is no log that can be read."""


class NotAllowed(Exception):
    """The gate stopped something that is not a reading request."""
