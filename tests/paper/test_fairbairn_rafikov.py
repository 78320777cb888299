"""Newtonian, locally isothermal torques against published ones."""

import numpy as np
import pytest
from reference import tables

import diskwake as dw
from diskwake.studies.validation.__main__ import main
from diskwake.studies.validation.fairbairn_rafikov import COLUMNS, compare, read_published

# Five of the 80 disks of Fairbairn & Rafikov (callumf8/Eccentric-planet-disc-interactions).
PUBLISHED = [
    (0.06, 0.0, 0.0, 1.455803, -1.096433),
    (0.1, 1.5, 0.0, 2.914837, -0.012426),
    (0.08, 0.5, 0.25, 2.267364, -0.898565),
    (0.07, 1.0, 0.5, 3.029861, -0.877435),
    (0.1, 0.0, 0.75, 2.414568, -1.532664),
]
TEXT = "".join(",".join(map(str, row)) + "\n" for row in [COLUMNS, *PUBLISHED])
ISOTHERMAL = {"thermodynamics": "locally_isothermal"}
# At q = 0 exactly the solver may use the adiabatic equations. This q makes it use the isothermal
# ones, and is too small to change a torque.
TINY = 1e-10


@pytest.fixture
def validate(tmp_path, capsys):
    def run(text, *options):
        (tmp_path / "table.csv").write_text(text)
        status = main(["fairbairn-rafikov", str(tmp_path / "table.csv"), *options])
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(COLUMNS, PUBLISHED)
def test_a_published_disk(h0, p, q, torque, torque_corotation):
    row = dw.torque(30, 0, h0, p, q, 0.3, gravity="newtonian", m_min=2, **ISOTHERMAL)
    assert row["status"] == "ok"
    assert row["torque"] == pytest.approx(torque, rel=0.005 if q == 0 else 0.02)
    assert row["torque_corotation"] == pytest.approx(torque_corotation, abs=0.04)


@pytest.mark.parametrize(COLUMNS, [row for row in PUBLISHED if row[2] == 0])
def test_the_isothermal_equations_give_the_published_torques_of_q_0(
    h0, p, q, torque, torque_corotation
):
    row = dw.torque(30, 0, h0, p, q + TINY, 0.3, gravity="newtonian", m_min=2, **ISOTHERMAL)
    assert row["torque"] == pytest.approx(torque, rel=0.005)
    assert row["torque_corotation"] == pytest.approx(torque_corotation, abs=0.005)


@pytest.mark.parametrize("q", [0, TINY])
def test_at_one_temperature_isothermal_gas_has_the_reference_torques(q):
    """The reference solver's gas is adiabatic. With gamma = 1 and q = 0 that is the same gas."""
    rows = [row for row in tables.read("torques.csv") if (row["q"], row["gamma"]) == ("0", "1")]
    assert {row["gravity"] for row in rows} == {"kerr", "newtonian"}
    for known in rows:
        row = dw.torque(**tables.inputs(known) | {"q": q}, **ISOTHERMAL)
        for name in ("torque", "torque_lindblad", "torque_inner", "torque_outer"):
            allowed = 1e-6 * max(1, abs(float(known[name]))) + float(known["uncertainty"])
            assert row[name] == pytest.approx(float(known[name]), abs=allowed), (name, known)


@pytest.mark.parametrize("gravity", ["kerr", "newtonian"])
def test_with_a_temperature_gradient_both_methods_agree(gravity):
    disk, model = (20, 0.5, 0.1, 1, 1), {"gravity": gravity, "m_max": 40, **ISOTHERMAL}
    midpoint = dw.torque(
        *disk, **model, method="midpoint", pole_displacement=1e-6, n_corotation=24000
    )
    assert midpoint["torque"] == pytest.approx(dw.torque(*disk, **model)["torque"], abs=2e-4)


def test_their_corotation_torque_is_a_jump_across_a_window(tmp_path):
    (tmp_path / "table.csv").write_text(TEXT)
    rows = compare(read_published(tmp_path / "table.csv"), window=0.005)
    assert np.abs(rows["corotation_difference"]).max() < 0.005


def test_the_column_is_the_limit_of_a_narrow_window(tmp_path):
    (tmp_path / "table.csv").write_text(TEXT)
    published = read_published(tmp_path / "table.csv")
    column, narrow = (compare(published, w)["our_torque_corotation"] for w in (0, 1e-6))
    np.testing.assert_allclose(narrow, column, rtol=0, atol=2e-5)


def test_a_row_that_only_a_window_meets_is_reported_as_such(validate):
    text = TEXT + "0.06,1.5,0.75,3.807112,-0.811172\n"
    status, report = validate(text)
    assert (status, report.count("MISSED")) == (1, 1)
    assert "add --window 0.005" in report
    status, report = validate(text, "--window", "0.005")
    assert status == 0
    assert report.endswith("across r_c ± 0.005 a.\n6 of 6 rows are met\n")


@pytest.mark.parametrize("window", ["-0.005", "5", "nan", "0,005"])
def test_a_bad_window_is_refused(validate, capsys, window):
    with pytest.raises(SystemExit, match="2"):
        validate(TEXT, f"--window={window}")
    assert "give a number from 0 to 0.02" in capsys.readouterr().err


def test_the_command_passes_the_published_rows(validate):
    status, report = validate(TEXT)
    assert status == 0
    assert report.endswith("5 of 5 rows are met\n")


@pytest.mark.parametrize(
    ("right", "wrong"), [("1.455803", "1.475"), ("3.029861", "3.2"), ("-0.898565", "-0.8")]
)
def test_the_command_finds_a_wrong_row(validate, right, wrong):
    status, report = validate(TEXT.replace(right, wrong))
    assert status == 1
    assert report.count("MISSED") == 1
    assert report.endswith("4 of 5 rows are met\n")


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace(",", ";").replace(".", ",").encode(),
        TEXT.replace(",", "\t").replace("-", "−").encode(),
        TEXT.replace("\n", ",\n").encode(),
        ("Tableau n° 1\n\n# " + TEXT.upper().replace(",", "  ")).encode("latin-1"),
        "\n".join(",".join(["x", *line.split(",")[::-1]]) for line in TEXT.split()).encode(),
    ],
    ids=["bom", "utf-16", "decimal commas", "tabs", "trailing commas", "title", "reordered"],
)
def test_the_table_as_people_save_it(tmp_path, data):
    (tmp_path / "table.csv").write_bytes(data)
    assert read_published(tmp_path / "table.csv").tolist() == PUBLISHED


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("h0,", "height,", "table.csv:2: put a header"),
        ("2.267364", "nan", "table.csv:4: "),
        ("2.267364,", "", "table.csv:4: "),
        ("0.07,", "7,", "table.csv:5: h0 = 7 is outside its limits"),
        (TEXT, "", "no rows"),
    ],
    ids=["header", "nan", "short row", "limit", "empty"],
)
def test_a_faulty_table_is_refused_with_its_line(validate, right, wrong, message):
    status, report = validate(TEXT.replace(right, wrong))
    assert status == 2
    assert message in report
