"""Typed inputs. One model serves `calc`, the window's forms and the docs."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from core.errors import InvalidInput


class Input(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True
    )


InputT = TypeVar("InputT", bound=Input)


def field(
    title: str, default: Any = ..., *, unit: str = "", hint: str | None = None, **limits: Any
) -> Any:
    """A field with its label and unit. `limits` are pydantic's: ge, le, max_length and so on."""
    extra: dict[str, Any] = {"unit": unit, "multiline": limits.pop("multiline", False)}
    return Field(default, title=title, description=hint, json_schema_extra=extra, **limits)


def parse(model: type[InputT], data: Mapping[str, Any]) -> InputT:
    """Raises InvalidInput naming each bad field. A validator may raise that itself."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems: dict[str, str] = {}
        for problem in error.errors():
            path = ".".join(str(part) for part in problem["loc"] if part != "[key]")
            problems.setdefault(path, problem["msg"].removeprefix("Value error, "))
        raise InvalidInput(problems) from None
