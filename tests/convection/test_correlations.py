"""Each correlation against `ht`, or against a separate calculation where `ht` has another form or none."""

import ht
import pytest

from convection.correlations import CORRELATIONS

PRANDTLS = (0.71, 5.0, 45.0)


def nusselt(name, group, Pr):
    values = {
        "Re": group,
        "Ra": group,
        "Gr": group / Pr,
        "Pr": Pr,
        "Pr_s": 0.8 * Pr,
        "mu": 3e-5,
        "mu_s": 2e-5,
    }
    return CORRELATIONS[name].nusselt.of(values)


def similarity(Ra, Pr):
    return 4 / 3 * (Ra / Pr / 4) ** 0.25 * 0.75 * Pr**0.5 / (0.609 + 1.221 * Pr**0.5 + 1.238 * Pr) ** 0.25


FROM_HT = {
    "plate_laminar": (
        lambda Re, Pr: ht.Nu_horizontal_plate_laminar_Baehr(Re, Pr) if Pr < 10 else None,
        (1e3, 4e5),
    ),
    "churchill_bernstein": (ht.Nu_cylinder_Churchill_Bernstein, (1, 6e3, 9e5)),
    "zukauskas": (lambda Re, Pr: ht.Nu_cylinder_Zukauskas(Re, Pr, 0.8 * Pr), (10, 500, 5e4, 5e5)),
    "churchill_chu": (lambda Ra, Pr: ht.Nu_vertical_plate_Churchill(Pr, Ra / Pr), (10, 1e7, 1e11)),
    "churchill_chu_cylinder": (
        lambda Ra, Pr: ht.Nu_horizontal_cylinder_Churchill_Chu(Pr, Ra / Pr),
        (1, 1e6, 1e11),
    ),
    "horizontal_up_laminar": (lambda Ra, Pr: ht.Nu_horizontal_plate_McAdams(Pr, Ra / Pr, True), (1e5, 9e6)),
    "horizontal_up_turbulent": (
        lambda Ra, Pr: ht.Nu_horizontal_plate_McAdams(Pr, Ra / Pr, True),
        (2e7, 1e10),
    ),
    "horizontal_down": (lambda Ra, Pr: ht.Nu_horizontal_plate_McAdams(Pr, Ra / Pr, False), (1e6, 9e9)),
}
BY_HAND = {
    "plate_turbulent": (lambda Re, Pr: 0.037 * Re**0.8 * Pr ** (1 / 3), (6e5, 9e6)),
    "plate_mixed": (lambda Re, Pr: (0.037 * Re**0.8 - 871) * Pr ** (1 / 3), (6e5, 9e7)),
    "whitaker": (lambda Re, Pr: 2 + (0.4 * Re**0.5 + 0.06 * Re ** (2 / 3)) * Pr**0.4 * 1.5**0.25, (5, 7e4)),
    "vertical_power_laminar": (lambda Ra, Pr: 0.59 * Ra**0.25, (1e5, 1e8)),
    "vertical_power_turbulent": (lambda Ra, Pr: 0.1 * Ra ** (1 / 3), (2e9, 1e12)),
    "churchill_chu_laminar": (
        lambda Ra, Pr: 0.68 + 0.67 * Ra**0.25 / (1 + (0.492 / Pr) ** (9 / 16)) ** (4 / 9),
        (10, 1e8),
    ),
    "vertical_similarity": (similarity, (1e4, 1e8)),
    "fujii_imura_up": (lambda Ra, Pr: (0.13 if Ra < 2e8 else 0.16) * Ra ** (1 / 3), (1e8, 2e8, 1e10)),
    "fujii_imura_down": (lambda Ra, Pr: 0.58 * Ra**0.2, (1e7, 1e10)),
    "churchill_sphere": (
        lambda Ra, Pr: 2 + 0.589 * Ra**0.25 / (1 + (0.469 / Pr) ** (9 / 16)) ** (4 / 9),
        (1, 1e9),
    ),
}


@pytest.mark.parametrize("name", FROM_HT | BY_HAND)
def test_it_agrees_with_the_reference(name):
    reference, groups = (FROM_HT | BY_HAND)[name]
    expected = {(group, Pr): value for group in groups for Pr in PRANDTLS if (value := reference(group, Pr))}
    assert {point: nusselt(name, *point) for point in expected} == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("Re", "C", "m"),
    [(1, 0.989, 0.33), (4, 0.911, 0.385), (40, 0.683, 0.466), (4e3, 0.193, 0.618), (4e4, 0.027, 0.805)],
)
def test_each_band_of_hilpert_starts_at_its_own_reynolds_number(Re, C, m):
    assert nusselt("hilpert", Re, 5.0) == pytest.approx(C * Re**m * 5 ** (1 / 3))


def test_every_correlation_has_a_reference():
    assert {*FROM_HT, *BY_HAND, "hilpert"} == set(CORRELATIONS)
