"""The base of every input model, and pydantic's errors put in the user's terms."""

from collections.abc import Sequence
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from schemas.errors import MOST_LISTED, BadInput, Fault, describe, fault, suggestion

_EXPECTED = {
    "model_type": "an object",
    "dict_type": "an object",
    "list_type": "a list",
    "string_type": "text",
    "string_unicode": "Unicode text",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}
_MOST_MEMBERS = 60


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _null_means_left_out(cls, data: Any) -> Any:
        if isinstance(data, dict) and len(data) > _MOST_MEMBERS:
            raise ValueError(f"expected an object with a few fields, got {len(data):,}")
        if not isinstance(data, dict) or None not in data.values():
            return data
        known = {field.alias or name for name, field in cls.model_fields.items()}
        return {key: value for key, value in data.items() if value is not None or key not in known}

    def to_json(self) -> bytes:
        """Only what the user gave, so that reading it back gives an equal model."""
        return self.model_dump_json(exclude_unset=True, by_alias=True).encode()

    def to_document(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True, by_alias=True)


InputModel = TypeVar("InputModel", bound=Input)


def validate(
    model: type[InputModel], document: Any, *, context: Any = None, also: Sequence[Fault] = ()
) -> InputModel:
    """The document as a model, or BadInput with every fault, those in `also` included."""
    try:
        parsed = model.model_validate(document, context=context)
    except ValidationError as error:
        errors = error.errors(include_url=False)
        faults = [_fault(model, each, suggest=rank < MOST_LISTED) for rank, each in enumerate(errors)]
        raise BadInput([*faults, *also]) from None
    if also:
        raise BadInput(also)
    return parsed


def _fault(model: type[BaseModel], error: ErrorDetails, *, suggest: bool) -> Fault:
    path, kind, context, got = error["loc"], error["type"], error.get("ctx", {}), error["input"]
    if path and path[-1] == "[key]":
        path = path[:-1]
    if kind == "value_error":
        return fault(path, str(context["error"]))
    if kind == "missing":
        return fault(path, "missing; this field is required")
    if kind == "extra_forbidden":
        known = _fields_at(model, path[:-1])
        hint = suggest and suggestion(str(path[-1]), known)
        return fault(path, f"unknown field{hint or '; expected one of ' + ', '.join(known)}")
    if kind == "literal_error":
        return fault(path, f"expected {context['expected']}, got {describe(got)}")
    if kind == "too_long":
        return fault(path, f"expected at most {context['max_length']:,} entries, got {len(got):,}")
    if kind == "too_short":
        return fault(path, f"expected at least {context['min_length']} entry, got {len(got)}")
    if kind in _EXPECTED:
        return fault(path, f"expected {_EXPECTED[kind]}, got {describe(got)}")
    return fault(path, f"{error['msg'][0].lower()}{error['msg'][1:]}, got {describe(got)}")


def _fields_at(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    steps = iter(path)
    for step in steps:
        annotation: Any = model.model_fields[str(step)].annotation
        while not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
            members = [member for member in get_args(annotation) if member is not type(None)]
            if get_origin(annotation) in (list, dict):
                next(steps)
            annotation = members[0 if get_origin(annotation) is Annotated else -1]
        model = annotation
    return [field.alias or name for name, field in model.model_fields.items()]
