"""The roster's two steps. The rows travel with the preview, signed, so nothing is stored until they apply."""

from dataclasses import asdict, replace
from itertools import islice

from django import forms
from django.core import signing
from django.http import QueryDict
from django.utils.html import escape

from courses.rosters.layout import SEARCHED_COLUMNS, Layout, Sheet
from courses.rosters.sheets import load
from courses.rosters.students import Roster, read_students
from courses.rosters.vocabulary import LABELS, Column
from tutor.files import MAX_BYTES, BadFile, doubt_about_letters

MAX_STUDENTS = 4000
MAX_PACKED = 2_000_000
_SALT = "roster"


def too_many(roster: Roster) -> str:
    """The limit is on students, so that headings and the other rows of an export don't count against it."""
    if len(roster.students) <= MAX_STUDENTS:
        return ""
    return f"That is {len(roster.students):,} students, and the limit is {MAX_STUDENTS:,}. Send it in parts."


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Upload a file",
        required=False,
        help_text=f"CSV, xlsx or text: up to {MAX_BYTES // 1_000_000} MB and {MAX_STUDENTS:,} students.",
    )
    text = forms.CharField(
        label="Or paste a list",
        required=False,
        strip=False,
        max_length=1_000_000,
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
        help_text="Spreadsheet cells, addresses, or lines like Ann Lee <alee@example.edu>.",
    )

    def clean(self) -> None:
        if self.errors:
            return
        file, text = self.cleaned_data["file"], self.cleaned_data["text"]
        if bool(file) == bool(text.strip()):
            raise forms.ValidationError("Choose a file or paste a list, but not both.")
        data = file.read(MAX_BYTES + 1) if file else text
        try:
            sheet, layout = load(data)
        except BadFile as error:
            raise forms.ValidationError(str(error)) from None
        if not any(sheet):
            raise forms.ValidationError("There is nothing in that file.")
        if fault := too_many(read_students(sheet, layout)):
            raise forms.ValidationError(fault)
        self.doubt = doubt_about_letters(data) if file else ""
        self.packed = _pack(sheet, layout)
        if len(self.packed) > MAX_PACKED:
            raise forms.ValidationError(
                "That is too much text for a roster. Delete the columns it doesn’t need."
            )


class MappingForm(forms.Form):
    """What each column holds. It starts from what was recognised or guessed."""

    start = forms.IntegerField(label="Start reading at row", min_value=1)

    def __init__(self, packed: str, choices: QueryDict | None = None) -> None:
        self.packed = packed
        self.sheet, self.found = _unpack(packed)
        self.shown = [
            index
            for index, column in enumerate(self.found.columns)
            if column != Column.IGNORED or (index < SEARCHED_COLUMNS and self._examples(index))
        ]
        recognised = {f"column{index}": self.found.columns[index] for index in self.shown}
        super().__init__(choices or {"start": self.found.start + 1, **recognised})
        for index in self.shown:
            heading = "".join(self.found.headings[index : index + 1])[:40]
            self.fields[f"column{index}"] = forms.ChoiceField(
                label=heading or f"Column {index + 1}",
                choices=list(LABELS.items()),
                help_text=escape(" · ".join(self._examples(index))),
            )

    def layout(self) -> Layout:
        if not self.is_valid():
            return self.found
        chosen = (self.cleaned_data.get(f"column{index}") for index in range(len(self.found.columns)))
        columns = tuple(Column(each or Column.IGNORED) for each in chosen)
        start = self.cleaned_data["start"] - 1
        headings = self.found.headings if start >= self.found.start else ()
        return replace(self.found, start=start, columns=columns, headings=headings)

    def _examples(self, index: int) -> list[str]:
        rows = self.sheet[self.found.start :]
        return list(islice((row[index][:30] for row in rows if index < len(row) and row[index]), 2))


def _pack(sheet: Sheet, layout: Layout) -> str:
    needed = [index + 1 for index, column in enumerate(layout.columns) if column != Column.IGNORED]
    width = max(SEARCHED_COLUMNS, *needed, 0)
    return signing.dumps([[row[:width] for row in sheet], asdict(layout)], salt=_SALT, compress=True)


def _unpack(packed: str) -> tuple[Sheet, Layout]:
    sheet, found = signing.loads(packed, salt=_SALT)
    return sheet, Layout(
        **found | {"headings": tuple(found["headings"]), "columns": tuple(map(Column, found["columns"]))}
    )
