"""Errors whose text is meant for the user."""


class InvalidInput(Exception):
    """Nothing was done. `problems` maps each field's path ("types.0.name") to what is wrong."""

    def __init__(self, problems: dict[str, str]) -> None:
        super().__init__("\n".join(f"{at}: {why}" if at else why for at, why in problems.items()))
        self.problems = problems


class CannotDo(Exception):
    """The input was fine, but a file, the workspace or a record's state stands in the way."""
