"""diskwake-validate eccentric, and the table that the manual takes from it."""

import re

import numpy as np
import pytest

import diskwake as dw
from diskwake.studies.validation import eccentric
from diskwake.studies.validation.__main__ import main

# One orbit from callumf8/linear_ecc_planet, and one from
# callumf8/Eccentric-planet-disc-interactions.
TEXT = """source,h0,p,q,e,torque,a_rate,e_rate
fairbairn_dittmann,0.06,0.5,0,0.01,1.8999,,
fairbairn_rafikov,0.1,1,0.25,0.03,2.9289,-6.1449,-157.8264
"""


@pytest.fixture
def validate(tmp_path, capsys):
    def run(text):
        (tmp_path / "table.csv").write_text(text)
        return main(["eccentric", str(tmp_path / "table.csv")]), "".join(capsys.readouterr())

    return run


def test_the_quoted_orbits_are_met_and_the_manual_gives_our_values(root, monkeypatch, capsys):
    cases = [it for it in eccentric.QUOTED if it.e < 0.1]  # the others take too long
    monkeypatch.setattr(eccentric, "QUOTED", cases)
    assert main(["eccentric"]) == 0
    printed = capsys.readouterr().out.splitlines()[2:-1]
    manual = (root / "docs" / "validation.md").read_text().replace("−", "-")
    for case, line in zip(cases, printed, strict=True):
        ours = np.reshape([float(it) for it in line.split()[-7:-1]], (2, 3))
        for name, column, digits in (("torque", 0, 3), ("e_rate", 2, 1)):
            if not np.isnan(published := case.results[column]):
                start = f"| {case.e:g} | `{name}` | {published:.{digits}f} |"
                (stated,) = re.findall(re.escape(start) + r" (\S+) \| (\S+) \|", manual)
                expected = pytest.approx(ours[:, column], rel=3e-4, abs=2e-3)
                assert list(map(float, stated)) == expected


def test_the_newtonian_formulas_give_the_rates_of_the_solver():
    row = dw.torque(100, 0, 0.15, 1, 0.5, e=0.2, gravity="newtonian")
    found = eccentric.newtonian_results(0.2, row["torque"], row["power"])
    assert found == pytest.approx(row[list(found._fields)].tolist(), rel=1e-9)


@pytest.mark.parametrize(
    ("right", "wrong", "met"), [("", "", 2), ("1.8999", "1.97", 1), ("-157.8264", "-160", 1)]
)
def test_the_command_finds_a_wrong_row(validate, right, wrong, met):
    status, report = validate(TEXT.replace(right, wrong))
    assert (status, report.count("MISSED")) == (2 - met, 2 - met)
    assert report.endswith(f"{met} of 2 rows are met\n")


def test_an_orbit_that_cannot_be_solved_gives_its_status(validate):
    status, report = validate("source h0 p q e torque\nfairbairn_rafikov 0.001 0 0 0.8 1\n")
    assert status == 1
    assert report.endswith("too_many_modes\n0 of 1 rows are met\n")


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        (",e,", ",ecc,", "table.csv:1: add the column e"),
        ("fairbairn_rafikov", "rafikov", "table.csv:3: the source is 'rafikov'"),
        ("0.03", "3", "table.csv:3: e = 3 is outside its limits"),
        ("0.03", "0", "table.csv:3: e is 0"),
        ("1.8999", "", "table.csv:2: the torque is ''"),
        ("-157.8264", "fast", "table.csv:3: e_rate is 'fast'"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(validate, right, wrong, message):
    status, report = validate(TEXT.replace(right, wrong))
    assert status == 2
    assert message in report
