"""Which givens a student can see without the statement naming them."""

IN_FIGURE = frozenset({"L", "W", "D", "V", "T_s", "T_inf", "T_i", "T_end", "x", "Q", "q", "facing", "flow"})

# When these are fixed, the statement's own words say them ("both faces", "a trip wire").
SAID_IN_WORDS = frozenset({"sides", "tripped", "g", "n"})
