"""The paper's statements, and the torques of GRTools."""

import pytest

import diskwake as dw
from diskwake.studies.validation import claims
from diskwake.studies.validation.__main__ import main


@pytest.mark.parametrize("boundary", ["paper", "radiative"])
@pytest.mark.parametrize("statement", claims.STATEMENTS)
def test_the_statement_holds(statement, boundary):
    found = list(statement(boundary))
    assert found
    for claim in found:
        assert claim.low <= claim.value <= claim.high, claim


@pytest.mark.parametrize(("disk", "published"), claims.GRTOOLS.items(), ids=str)
def test_grtools(disk, published):
    a, chi, p, q = disk
    row = dw.torque(a, chi, 0.05, p, q, 0.6, method="midpoint", boundary="paper", m_max=80)
    assert row["torque"] == pytest.approx(published, abs=0.015)


def test_the_command_reports_a_miss(monkeypatch, capsys):
    monkeypatch.setattr(claims, "STATEMENTS", [claims.pressureless])
    monkeypatch.setattr(claims, "GRTOOLS", {})
    assert main(["paper"]) == 0
    assert capsys.readouterr().out.endswith("2 of 2 hold\n")
    monkeypatch.setattr(claims, "GRTOOLS", {(13, 0, 0, 0): 0.95})
    assert main(["paper"]) == 1
    assert capsys.readouterr().out.endswith("MISSED\n2 of 3 hold\n")
