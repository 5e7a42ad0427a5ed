"""Model instances from rows, made as pickle makes them: `__init__` and its signals are not run."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS
from django.db.models import Model
from django.db.models.base import ModelState


class Builder:
    """For one model in a query, and the others that `select_related` hangs on it."""

    def __init__(
        self, about: Mapping[str, Any], select: Sequence[Any], annotations: Mapping[str, int]
    ) -> None:
        self.model = about["model"]
        places = {select[place][0].target.attname: place for place in about["select_fields"]}
        self.places = (places | dict(annotations)).items()
        self.key_place = places[self.model._meta.pk.attname]
        self.related = [
            (Builder(other, select, {}), other["local_setter"], other["remote_setter"])
            for other in about.get("related_klass_infos", ())
        ]

    def __call__(self, row: Sequence[Any]) -> Model | None:
        if row[self.key_place] is None:
            return None
        instance: Model = self.model.__new__(self.model)
        instance._state = state = ModelState()
        state.adding, state.db, state.fields_cache = False, DEFAULT_DB_ALIAS, {}
        vars(instance).update({name: row[place] for name, place in self.places})
        for build, hang_on, hang_back in self.related:
            hang_on(instance, other := build(row))
            if other is not None:
                hang_back(other, instance)
        return instance
