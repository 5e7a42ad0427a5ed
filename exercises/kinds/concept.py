"""A concept question: options in the student's own order."""

import html
import re
from dataclasses import dataclass
from string import ascii_lowercase

from exercises.kinds import ANSWER, Echo, Entries, Field, Json, OneAnswerQuestion, finding
from exercises.presentation.markdown import render_inline
from exercises.schema import ConceptFile, Option


@dataclass(frozen=True)
class ShownOption:
    """An option under the letter of its place on this student's page, which says nothing of its truth."""

    key: str
    text: str
    right: bool
    reason: str


class ConceptQuestion(OneAnswerQuestion):
    file: ConceptFile

    def __init__(self, file: ConceptFile, order: list[int], rules: ConceptFile | None = None) -> None:
        self.file = file
        ruling = _counterparts(file.options, rules.options) if rules else file.options
        self.options = [
            ShownOption(key, file.options[index].text, ruling[index].right, ruling[index].reason)
            for key, index in zip(ascii_lowercase, order, strict=False)
        ]

    @property
    def fields(self) -> list[Field]:
        options = [(option.key, render_inline(option.text)) for option in self.options]
        if self.file.takes_several:
            return [Field(ANSWER, "Choose all that apply", widget="choices", options=options)]
        return [Field(ANSWER, "Choose one", widget="choice", options=options)]

    @property
    def mistakes(self) -> dict[str, str]:
        wrong = (option for option in self.options if not option.right)
        return {f"option_{option.key}": f"Chose “{_plain(option.text)}”" for option in wrong}

    def echo(self, name: str, text: str) -> Echo:
        keys = _keys(text)
        if not keys <= {option.key for option in self.options}:
            return Echo("Choose among the options shown.", ok=False)
        if len(keys) > 1 and not self.file.takes_several:
            return Echo("Choose only one option.", ok=False)
        return Echo("; ".join(_plain(o.text) or o.key for o in self.options if o.key in keys))

    def model_entries(self, mistake: str | None = None) -> dict[str, str]:
        if mistake is not None:
            return {ANSWER: mistake.removeprefix("option_")}
        right = [option.key for option in self.options if option.right]
        return {ANSWER: ",".join(right if self.file.takes_several else right[:1])}

    def why_right(self, entries: Entries) -> list[str]:
        if not self.mark(entries)["score"]:
            return []
        chosen = [option for option in self.options if option.key in _keys(entries[ANSWER])]
        if len(chosen) == 1:
            return [render_inline(chosen[0].reason)]
        return [f"<strong>{render_inline(o.text)}</strong> {render_inline(o.reason)}" for o in chosen]

    def _judge(self, text: str) -> tuple[str, Json | None]:
        keys = _keys(text)
        read = ",".join(sorted(keys))
        if not self.file.takes_several:
            chosen = next(option for option in self.options if option.key in keys)
            reason = _plain(chosen.reason)
            return read, None if chosen.right else finding("wrong_option", "Chose a wrong option", reason)
        right = {option.key for option in self.options if option.right}
        if keys == right:
            return read, None
        message = f"{_how_far_off(keys, right, len(self.options))} Judge each option on its own."
        return read, finding("unexplained", "Not the right set of options", message)


def _how_far_off(ticked: set[str], right: set[str], options: int) -> str:
    """How many, and never which: a student could otherwise tick everything and read off the answer."""
    wrong, missing = len(ticked - right), len(right - ticked)
    if wrong in (0, len(ticked)) and missing == options - len(ticked):
        # Only one set would fit these counts.
        return "At least one right option is missing."
    if not wrong:
        ticks = "None of your ticks is wrong, but"
    elif len(ticked) == 1:
        ticks = "Your tick is wrong, and"
    else:
        ticks = f"{wrong} of your ticks {'is' if wrong == 1 else 'are'} wrong, and"
    return f"{ticks} {missing or 'no'} right {'options are' if missing > 1 else 'option is'} missing."


def _plain(markdown: str) -> str:
    """The words alone, for places that show no markup."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", render_inline(markdown))).split())


def _keys(text: str) -> set[str]:
    return set(text.lower().replace(",", " ").split())


def _counterparts(options: list[Option], later: list[Option]) -> list[Option]:
    """Each option as a later version has it: found by its text, or by its place if it was only reworded."""
    by_text = {option.text: option for option in later}
    texts = {option.text for option in options}

    def counterpart(index: int, option: Option) -> Option:
        reworded = len(later) == len(options) and later[index].text not in texts
        return by_text.get(option.text) or (later[index] if reworded else option)

    return [counterpart(index, option) for index, option in enumerate(options)]
