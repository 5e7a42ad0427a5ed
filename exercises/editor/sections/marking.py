"""Sections on what is asked, how it is marked, and which variants may be drawn."""

from convection.tolerances import TEMPERATURE_TOLERANCE
from exercises.editor.controls import (
    KELVIN,
    LIST,
    NAMES,
    NUMBER,
    PERCENT,
    Choice,
    Codec,
    Input,
    Row,
    Section,
    Typed,
    part,
    plain_row,
    renamable,
    single,
)
from exercises.editor.document import Data, get, list_at, put, table_at
from exercises.editor.vocabulary import Vocabulary

_CHOSEN = "chosen"
_WAYS = [
    Choice("guided", "Guided: the whole plan"),
    Choice("results", "Results: the last steps, with optional working"),
    Choice(_CHOSEN, "My own choice"),
]


def steps(data: Data, words: Vocabulary) -> Section:
    ask = data.get("ask", "guided")
    way, asked = _CHOSEN if isinstance(ask, list) else str(ask), _asked(data, words)
    own = list(table_at(data, "own_step"))
    choices = [
        Choice(name, words.label_of(name), symbol=words.symbol_of(name))
        for name in words.steps
        if name not in own
    ]
    shown = [name for name in asked if name not in own]

    def write(data: Data, typed: Typed) -> None:
        ticked = typed["steps"].split() if "steps" in typed else shown
        ticked = [
            *(name for name in words.steps if name in ticked),
            *(n for n in ticked if n not in words.steps),
        ]
        new_way = typed.get("way", way)
        preset = set(words.presets.get(new_way, ())) - set(own)
        if new_way in words.presets and "way" in typed:
            data["ask"], more = new_way, []
        elif new_way in words.presets and preset <= set(ticked):
            more = [name for name in ticked if name not in preset]
        else:
            data["ask"], more = ticked, []
        put(data, ["also_ask"], more or None)

    inputs = [
        Input("way", "Ask for", way, "select", _WAYS, reshapes=True, size="full"),
        Input("steps", "Marked steps", " ".join(shown), "checks", choices, reshapes=True),
    ]
    return Section("steps", "Steps", [Row("ask", inputs, write, covers=("also_ask",))])


def targets(data: Data, words: Vocabulary) -> Section:
    choices = [Choice(name, title) for name, title in words.mistakes.items()]
    intro = (
        "Every mistake is diagnosed whenever it shows. Tick the ones that this exercise is meant to catch: "
        "students then get only numbers on which those show."
    )
    row = single(data, "targets", "Mistakes to catch", NAMES, widget="checks", choices=choices)
    return Section("catch", "Target mistakes", [row], intro)


def weights(data: Data, words: Vocabulary) -> Section:
    tolerance = data.get("tolerance")
    default = tolerance.get("default") if isinstance(tolerance, dict) else tolerance
    overall = Input(
        "",
        "Tolerance for every step but temperatures, in %",
        PERCENT.show(default),
        placeholder="2",
        size="full",
    )
    rows = [Row("tolerance", [overall], lambda data, typed: _set_tolerance(data, "default", typed[""]))]
    named = [*_asked(data, words), *table_at(data, "weights"), *table_at(data, "tolerance")]
    rows += [_step_rules(data, name, words) for name in dict.fromkeys(named) if name != "default"]
    intro = "Steps weigh the same unless you say otherwise. A temperature is always allowed 0.5 K."
    return Section(
        "weights", "Weights and tolerances", rows, intro, folded=not data.keys() & {"weights", "tolerance"}
    )


def constraints(data: Data, words: Vocabulary) -> Section:
    names = [*words.steps, *table_at(data, "given"), *table_at(data, "own_given")]
    choices = [Choice(name, words.title_of(name)) for name in dict.fromkeys(names)]
    rows = [
        renamable(
            _constraint(data, name, words),
            index,
            name,
            label="On",
            widget="select",
            choices=choices,
            size="wide",
        )
        for index, name in enumerate(table_at(data, "constraints"))
    ]
    for row in rows:
        _clear_on_rename(row)
    intro = "A draw that breaks one of these is drawn again: say, to keep the flow turbulent."
    return Section("constraints", "Constraints", rows, intro, folded=not rows, adds="a constraint")


def _asked(data: Data, words: Vocabulary) -> list[str]:
    ask = data.get("ask", "guided")
    first = ask if isinstance(ask, list) else words.presets.get(str(ask), ())
    return list(dict.fromkeys(map(str, [*first, *list_at(data, "also_ask"), *table_at(data, "own_step")])))


def _step_rules(data: Data, name: str, words: Vocabulary) -> Row:
    in_kelvin, stated = words.has_tolerance_in_kelvin(name), get(data, ["tolerance", name])

    def write(data: Data, typed: Typed) -> None:
        if "weight" in typed:
            put(data, ["weights", name], NUMBER.store(typed["weight"]))
        if "tolerance" in typed:
            _set_tolerance(data, name, typed["tolerance"], KELVIN if in_kelvin else PERCENT)

    inputs = [Input("weight", "Weight", NUMBER.show(get(data, ["weights", name])), placeholder="1")]
    if in_kelvin:
        least = KELVIN.show(TEMPERATURE_TOLERANCE)
        is_under = isinstance(stated, float) and 0 < stated < TEMPERATURE_TOLERANCE
        hint = f"Below the least, so {least} K applies." if is_under else ""
        inputs.append(
            Input("tolerance", "Tolerance, in K", KELVIN.show(stated), hint=hint, placeholder=least)
        )
    elif name in words.numeric_steps or stated is not None:
        label = "Tolerance, in % of its difference from T∞" if name == "T_s" else "Tolerance, in %"
        inputs.append(Input("tolerance", label, PERCENT.show(stated)))
    return Row(
        f"weights.{name}",
        inputs,
        write,
        words.label_of(name),
        words.symbol_of(name),
        covers=(f"tolerance.{name}",),
    )


def _set_tolerance(data: Data, name: str, typed: str, codec: Codec = PERCENT) -> None:
    """A lone default is written as a plain number."""
    old = data.get("tolerance")
    table = (old if isinstance(old, dict) else {"default": old}) | {name: codec.store(typed)}
    table = {step: share for step, share in table.items() if share is not None}
    put(data, ["tolerance"], table["default"] if list(table) == ["default"] else table or None)


def _constraint(data: Data, name: str, words: Vocabulary) -> Row:
    path = ["constraints", name]
    options = words.options_of(name)
    if not options:
        return plain_row(data, path, [part("min", "At least", NUMBER), part("max", "At most", NUMBER)])
    current = get(data, path)
    listed = current.get("one_of", []) if isinstance(current, dict) else current

    def write(data: Data, typed: Typed) -> None:
        if "one_of" in typed:
            ticked = typed["one_of"].split()
            put(data, path, ticked[0] if len(ticked) == 1 else ticked)

    choices = [Choice(option, option.replace("_", " ")) for option in options]
    box = Input("one_of", "Must be", LIST.show(listed).replace(";", ""), "checks", choices)
    return Row(f"constraints.{name}", [box], write)


def _clear_on_rename(row: Row) -> None:
    """Limits on one quantity mean nothing for another."""
    rename = row.write

    def write(data: Data, typed: Typed) -> None:
        rename(data, typed)
        if typed.get("name"):
            data["constraints"][typed["name"]] = {}

    row.write = write
