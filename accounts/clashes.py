"""A form that overwrites carries what it showed, so that an older page can't undo a newer change."""

import json
from typing import Any

from django import forms
from django.utils.text import Truncator, normalize_newlines

Values = dict[str, list[str]]
_NAMED_AT_MOST = 8


class ClashCheck(forms.BaseForm):
    """Mix in before Form or ModelForm, and render the hidden field `seen`.

    It watches each field's initial value, and `facts`. A form that is out of date is handed back with what
    was typed, and with today's value in each field that was left alone. It can then be sent again.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["seen"] = forms.CharField(required=False, widget=forms.HiddenInput, initial=self._showing)

    def facts(self) -> dict[str, str]:
        """What the form overwrites or relies on but has no field for, in words: {"The override": "7"}."""
        return {}

    def minds(self, fact: str) -> bool:
        """Whether a change of this fact matters to what was sent. `cleaned_data` may have gaps."""
        return True

    def full_clean(self) -> None:
        if not self.is_bound:
            super().full_clean()
            return
        seen = _read(self.data.get(self.add_prefix("seen")))
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self._put("seen", [self._showing()])
        changes = self._take_in_newer_values(seen["fields"]) if seen else []
        super().full_clean()
        self.cleaned_data.pop("seen", None)
        if seen:
            was, now = seen["facts"], self.facts()
            changes += [
                _sentence(fact, was.get(fact, "none"), now.get(fact, "none"))
                for fact in was | now
                if was.get(fact) != now.get(fact) and self.minds(fact)
            ]
        if changes:
            more = len(changes) - _NAMED_AT_MOST
            self.add_error(None, "Nothing was saved, because this was changed after you opened the page.")
            for line in changes[:_NAMED_AT_MOST] + [f"And {more} more."] * (more > 0):
                self.add_error(None, line)
            self.add_error(None, "What you typed is kept. Check the form, and send it again.")

    def _take_in_newer_values(self, seen: Values) -> list[str]:
        changes = []
        for name, now in self._stored().items():
            field, was = self[name], seen.get(name)
            typed = _as_sent(field, field.data)
            if now in (was, typed) or (was is None and typed):
                continue
            label = str(field.field.widget.attrs.get("aria-label") or field.label)
            sentence = _sentence(label, _in_words(field, was or []), _in_words(field, now))
            if typed == (was or []):
                self._put(name, now)
            else:
                sentence += f" You have {_in_words(field, typed)}."
            changes.append(sentence)
        return changes

    def _stored(self) -> Values:
        unwatched = forms.HiddenInput | forms.PasswordInput | forms.FileInput
        return {
            name: _as_sent(self[name], field.prepare_value(self.get_initial_for_field(field, name)))
            for name, field in self.fields.items()
            if not field.disabled and not isinstance(field.widget, unwatched)
        }

    def _showing(self) -> str:
        return json.dumps({"fields": self._stored(), "facts": self.facts()}, separators=(",", ":"))

    def _put(self, name: str, values: list[str]) -> None:
        data: Any = self.data
        data.pop(key := self.add_prefix(name), None)
        if values and hasattr(data, "setlist"):
            data.setlist(key, values)
        elif values:
            data[key] = values if len(values) > 1 else values[0]


def _read(text: Any) -> dict[str, Any] | None:
    """None for a form that doesn't say what it showed, which is taken as it is."""
    try:
        seen = json.loads(text)
        return {
            "fields": {name: list(map(str, values)) for name, values in seen["fields"].items()},
            "facts": {fact: str(words) for fact, words in seen["facts"].items()},
        }
    except (TypeError, ValueError, KeyError, AttributeError, RecursionError):
        return None


def _as_sent(field: forms.BoundField, value: Any) -> list[str]:
    if field.widget_type == "checkbox":
        return ["on"] if value else []
    shown: Any = field.field.widget.format_value(value)
    texts = shown if isinstance(shown, list) else [shown or ""]
    return sorted(filter(None, (normalize_newlines(text).strip() for text in texts)))


def _in_words(field: forms.BoundField, values: list[str]) -> str:
    if field.widget_type == "checkbox":
        return "ticked" if values else "not ticked"
    if field.widget_type == "datetime":
        values = [value.replace("T", " ") for value in values]
    labels = {str(value): str(label) for value, label in getattr(field.field, "choices", ())}
    words = ", ".join(labels.get(value, value) for value in values)
    return f"“{Truncator(words).chars(80)}”" if words else "empty"


def _sentence(label: str, was: str, now: str) -> str:
    return f"{label.removesuffix(' (optional)')}: was {was}, is now {now}."
