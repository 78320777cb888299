"""The strengths of Lindblad resonances with each field, against those of the exact metric."""

import re

import numpy as np
import pytest
from reference import resonances as formula

from diskwake.studies.validation import resonances
from diskwake.studies.validation.__main__ import main
from diskwake.studies.validation.resonances import EXACT, FIELDS, strengths

# Outer minus inner, for the rows of EXACT. A separate program computed these from the formula.
NET = {
    "coordinate": [-1.501, -2.150, -2.814, 5.225, 6.009, 2.448],
    "covariant": [-1.911, -2.717, -3.541, 4.959, 5.907, 1.621],
}


@pytest.mark.parametrize("field", NET)
def test_the_net_strengths_have_the_known_digits(field):
    assert [round(strengths(it, field).net, 3) for it in EXACT] == NET[field]


@pytest.mark.parametrize("field", FIELDS)
def test_a_very_thin_disk_gives_the_formula_without_pressure(field):
    for it in EXACT:
        assert strengths(it, field)[:2] == pytest.approx(formula.strengths(*it, field), abs=1e-4)


def test_only_the_covariant_field_tends_to_the_exact_net_strength():
    """A higher m is closer to the orbit, where a field that is right to next order is better."""
    rows = [it for it in EXACT if it.a == 10]
    errors = {
        field: [abs(strengths(it, field).net / EXACT[it].net - 1) for it in rows]
        for field in FIELDS
    }
    assert np.all(np.array(errors.pop("covariant")) < 0.2 / np.square([it.m for it in rows]))
    assert np.min(list(errors.values())) > 0.1


def test_the_command_prints_the_table_of_the_manual(root, capsys):
    assert main(["resonances"]) == 0
    printed = re.findall(r"(?m)^[ \d.-]{20,}$", capsys.readouterr().out)
    manual = (root / "docs" / "validation.md").read_text().replace("−", "-")
    stated = [line.replace("|", " ").split() for line in manual.splitlines()]
    assert len(printed) == 3 * len(EXACT)
    for line in printed[-len(EXACT) :]:
        assert line.split() in stated


def test_the_command_reports_a_miss(monkeypatch, capsys):
    resonance, exact = next(iter(EXACT.items()))
    monkeypatch.setattr(resonances, "EXACT", {resonance: exact._replace(net=-2.2)})
    assert main(["resonances"]) == 1
    assert capsys.readouterr().out.endswith("MISSED\n")
