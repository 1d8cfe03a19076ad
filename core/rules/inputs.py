"""Typed inputs. One model serves `calc`, the window's forms and the docs."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from core.errors import InvalidInput

_MOST_PLACES = 40


class Input(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_lookalikes(cls, value: Any, info: ValidationInfo) -> Any:
        """pydantic would read true as 1, "15.000" as 15 and 0 as 1 January 1970."""
        kinds = _kinds(cls, info.field_name)
        numeric = kinds & {int, float, Decimal}
        for item in _scalars(value) if numeric or date in kinds else ():
            if isinstance(item, bool) and bool not in kinds:
                raise ValueError(f"Input should be a {'number' if numeric else 'date'}")
            if numeric == {int} and str not in kinds and isinstance(item, str) and "." in item:
                raise ValueError("Input should be a whole number without separators")
            if not numeric and str(item).strip("+- ").replace(".", "", 1).isdigit():
                raise ValueError("Input should be a date such as 2024-03-31")
        return value

    @field_validator("*")
    @classmethod
    def _refuse_endless_digits(cls, value: Any, info: ValidationInfo) -> Any:
        """1e-999999 is in range, yet slow as a fraction, and a quotient with it fits no float."""
        for item in _scalars(value) if Decimal in _kinds(cls, info.field_name) else ():
            if isinstance(item, Decimal) and abs(int(item.as_tuple().exponent)) > _MOST_PLACES:
                raise ValueError(f"Input should have at most {_MOST_PLACES} decimal places")
        return value


@cache
def _kinds(model: type[Input], name: str) -> set[Any]:
    """The types that a field's annotation mentions. A nested model checks its own fields."""
    kinds, waiting = set(), [model.model_fields[name].annotation]
    while waiting:
        annotation = waiting.pop()
        waiting += get_args(annotation)
        if isinstance(annotation, type):
            kinds.add(annotation)
    return set() if any(issubclass(kind, BaseModel) for kind in kinds) else kinds


def _scalars(value: Any) -> Iterator[Any]:
    waiting = [value]
    while waiting:
        item = waiting.pop()
        if isinstance(item, Mapping):
            waiting += item.values()
        elif isinstance(item, list | tuple):
            waiting += item
        else:
            yield item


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


def refuse_repeats(names: Iterable[str], path: str) -> None:
    """Whatever their case. `path` has {} for the position, as in "vehicles.{}.id"."""
    seen = set()
    for position, name in enumerate(names):
        if name.casefold() in seen:
            raise InvalidInput({path.format(position): f"{name} is listed more than once"})
        seen.add(name.casefold())
