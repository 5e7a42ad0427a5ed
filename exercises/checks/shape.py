"""Validates a file's shape, and puts pydantic's complaints in an author's words."""

import copy
import typing
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from exercises.checks import Flaw
from exercises.faults import suggest
from exercises.schema import ExerciseFile

_MESSAGES = {
    "missing": "This is required.",
    "string_type": "Give text in quotes.",
    "string_too_short": "This can't be empty.",
    "string_too_long": "This may have at most {max_length} characters.",
    "bool_type": "Give true or false, without quotes.",
    "int_type": "Give a whole number, without quotes.",
    "float_type": "Give a number, without quotes.",
    "finite_number": "Give a finite number.",
    "list_type": "Give a list in square brackets.",
    "dict_type": "Give a table of names and values.",
    "model_type": "Give a table of names and values.",
    "too_short": "Give at least {min_length}.",
    "too_long": "Give at most {max_length}.",
    "literal_error": "Give {expected}.",
    "greater_than": "This must be more than {gt:g}.",
    "greater_than_equal": "This must be at least {ge:g}.",
    "less_than_equal": "This must be at most {le:g}.",
    "value_error": "{error}",
}
_STAND_INS = {"title": "?", "statement": "?"}


def check_shape(model: type[ExerciseFile], data: dict[str, Any]) -> tuple[ExerciseFile | None, list[Flaw]]:
    """The file and its flaws. With flaws, the file is what remains without the faulty parts, if anything."""
    try:
        return model.model_validate(data), []
    except ValidationError as invalid:
        errors = invalid.errors()
    flaws = [Flaw(_field(error, data), _message(error, model)) for error in errors]
    return _salvage(model, data, errors), flaws


def _salvage(
    model: type[ExerciseFile], data: dict[str, Any], errors: list[ErrorDetails]
) -> ExerciseFile | None:
    data = copy.deepcopy(data)
    for error in errors:
        top, *rest = error["loc"]
        part = data.get(str(top))
        if rest and isinstance(part, dict):
            part.pop(rest[0], None)
        else:
            data.pop(str(top), None)
    try:
        return model.model_validate(_STAND_INS | data)
    except ValidationError:
        return None


def _field(error: ErrorDetails, data: Any) -> str:
    """The dotted field, without the level that a short form (`W = 3`) was wrapped in."""
    parts = []
    for part in error["loc"]:
        if isinstance(data, dict):
            parts.append(str(part))
            data = data.get(part)
        elif isinstance(data, list) and isinstance(part, int):
            parts.append(str(part + 1))
            data = data[part]
    return ".".join(parts)


def _message(error: ErrorDetails, model: type[BaseModel]) -> str:
    if error["type"] != "extra_forbidden":
        template = _MESSAGES.get(error["type"])
        return template.format(**error.get("ctx", {})) if template else f"{error['msg']}."
    *parents, name = error["loc"]
    if parents and name in _keys(model):
        return f"“{name}” belongs at the top of the file, before the first [table]."
    for parent in parents:
        if parent in _keys(model):
            model = _inner_model(_keys(model)[str(parent)]) or model
    return f"“{name}” is not a field here. {suggest(str(name), _keys(model))}"


def _keys(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _inner_model(annotation: Any) -> type[BaseModel] | None:
    if typing.get_origin(annotation) is None and isinstance(annotation, type):
        return annotation if issubclass(annotation, BaseModel) else None
    return next(filter(None, map(_inner_model, typing.get_args(annotation))), None)
