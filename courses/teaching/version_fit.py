"""How far one version of an exercise can mark the variants that were drawn from another."""

from exercises.files import parse_published
from exercises.kinds.concept import ConceptQuestion
from exercises.models import Version
from exercises.questions import Question
from exercises.schema import CalculationFile, ConceptFile, ExerciseFile, SymbolicFile


def obstacle(seen: Version, rules: Version) -> str:
    """Why `rules` can't mark variants of `seen` at all. Empty if it can."""
    old, new = file_of(seen), file_of(rules)
    if old.kind != new.kind:
        return "it is another kind of question"
    if (
        isinstance(old, CalculationFile)
        and isinstance(new, CalculationFile)
        and old.situation != new.situation
    ):
        return "it is about another situation"
    if isinstance(old, SymbolicFile) and isinstance(new, SymbolicFile):
        if old.answer.name != new.answer.name:
            return "it asks for another quantity"
        if not new.symbols.keys() <= old.symbols.keys():
            return "it has symbols that those students weren’t given"
    if isinstance(old, ConceptFile) and isinstance(new, ConceptFile):
        texts = {option.text for option in old.options}
        ruled = ConceptQuestion(old, list(range(len(old.options))), new).options
        if texts.isdisjoint(option.text for option in new.options) or not any(each.right for each in ruled):
            return "its right answer is not among the options that those students saw"
    return ""


def left_as_seen(seen: Version, rules: Version) -> list[str]:
    """What differs in `rules`, but stays as the students saw it."""
    old, new = file_of(seen), file_of(rules)
    differs = {"the statement": old.statement != new.statement}
    if isinstance(old, CalculationFile) and isinstance(new, CalculationFile):
        differs |= {
            "the givens": (old.given, old.own_given) != (new.given, new.own_given),
            "the fluid’s properties": (old.properties, seen.frozen["table"])
            != (new.properties, rules.frozen["table"]),
            "the steps asked": seen.frozen["ask"] != rules.frozen["ask"],
            "the units": old.units != new.units,
        }
    if isinstance(old, ConceptFile) and isinstance(new, ConceptFile):
        differs["the options offered"] = [o.text for o in old.options] != [o.text for o in new.options]
    return [part for part, changed in differs.items() if changed]


def shortfall(question: Question, rules: Version) -> str:
    """Which of the rules didn't suit this one variant, when `question` is the variant under them."""
    used, new = question.file, file_of(rules)
    if not (isinstance(used, CalculationFile) and isinstance(new, CalculationFile)):
        return ""
    if used.correlations != new.correlations:
        return "The new correlations don’t cover this student’s numbers, so the earlier ones still count."
    if any(step.formula != new.own_step.get(name, step).formula for name, step in used.own_step.items()):
        return (
            "A new formula needs something that this student wasn’t given, so the earlier one still counts."
        )
    return ""


def file_of(version: Version) -> ExerciseFile:
    return parse_published(version.frozen["source"])
