"""The read and decode commands."""


def read() -> None:
    raise NotImplementedError


def decode() -> None:
    raise NotImplementedError
