"""Specs with the parameter beta_cool, and with `b: matched`."""

from spec_tools import named

DISK = "a: 20, chi: 0, h0: 0.1, p: 1, q: 0"
GRID = f"grid: {{{DISK}}}\n"
MATCHED = -1e30  # DW_MATCHED_SOFTENING


def gas(read):
    return read["settings"]["model.thermodynamics"]


@named(
    {
        "grid": (f"grid: {{{DISK}, beta_cool: [1, 10]}}", None),
        "named": (
            f"grid: {{{DISK}, beta_cool: [1, 10]}}\nmodel: {{thermodynamics: cooling}}",
            None,
        ),
        "cases": (GRID + "cases: [{beta_cool: 1}, {beta_cool: 10}]", None),
        "file": (GRID + "cases: cases.csv", "beta_cool\n1\n10\n"),
    }
)
def test_beta_cool_implies_the_gas(reader, case):
    read = reader.read(*case)
    assert gas(read) == "cooling"
    assert [point[-1] for point in read["points"]] == [1, 10]


def test_a_sample_may_vary_it(reader):
    read = reader.read(GRID + "sample: {sobol: 4, beta_cool: {log: [0.01, 100]}}")
    assert [point[-1] for point in read["points"]] == [0.01, 1, 10, 0.1]


@named(
    {
        "three dimensions": ("model: {dimensions: 3}", "adiabatic or locally_isothermal"),
        "eccentric": ("cases: [{e: 0}, {e: 0.1}]", "adiabatic or locally_isothermal"),
        "another gas": ("model: {thermodynamics: adiabatic}", "choose thermodynamics cooling"),
        "midpoint": ("solver: {method: midpoint}", "choose spectral"),
    }
)
def test_it_is_refused_at_its_line(reader, case):
    text, words = case
    reader.refuses(f"grid: {{{DISK},\n  beta_cool: 1}}\n{text}", "spec.yaml:2", words)


@named(
    {
        "missing": (GRID + "model: {thermodynamics: cooling}", 1, "no value for beta_cool"),
        "zero": (GRID + "cases: [{beta_cool: 0}]", 2, "from 0.0001 to 1e+06"),
        "a setting": (GRID + "model: {beta_cool: 1}", 2, "grid"),
        "in a list": (f"grid: {{{DISK},\n  b: [0.6, matched]}}", 2, "write b: matched"),
        "in a range": (f"grid: {{{DISK},\n  b: {{linspace: [matched, 1, 3]}}}}", 2, "b: matched"),
        "misspelt": (GRID + "cases: [{b: match}]", 2, "or matched"),
        "the marker": (GRID + "cases: [{b: -1e30}]", 2, "past its limits"),
        "unsoftened": (GRID + "cases: [{b: matched}]\nmodel: {dimensions: 3}", 2, "no softening"),
    }
)
def test_other_mistakes(reader, case):
    text, line, words = case
    reader.refuses(text, f"spec.yaml:{line}", words)


@named(
    {
        "a value": ("3", "", "cooling"),
        "none": ("nan", "", "adiabatic"),
        "another gas": ("3", "model: {thermodynamics: adiabatic}", "adiabatic"),
    }
)
def test_an_export_implies_the_gas_only_by_a_value(reader, case):
    cell, model, expected = case
    table = f"a,chi,h0,p,q,torque,beta_cool\n20,0,0.1,1,0,1.5,{cell}\n"
    done = reader.run(f"cases: cases.csv\n{model}", table)
    assert f'"model.thermodynamics": "{expected}"' in done.stdout
    assert ("ignoring the column beta_cool" in done.stderr) == bool(model)


@named(
    {
        "cases": (GRID + "cases: [{b: Matched}, {b: 0.4}]", None),
        "file": ("cases: cases.csv", "a,chi,h0,p,q,b\n20,0,0.1,1,0,matched\n20,0,0.1,1,0,0.4\n"),
        "spaced": (
            "cases: cases.csv",
            "a, chi, h0, p, q, b\n20, 0, 0.1, 1, 0, Matched\n20, 0, 0.1, 1, 0, 0.4\n",
        ),
    }
)
def test_each_case_may_have_a_matched_softening(reader, case):
    assert [point[5] for point in reader.read(*case)["points"]] == [MATCHED, 0.4]


def test_a_matched_softening_makes_another_survey(reader):
    assert reader.read(f"grid: {{{DISK}, b: matched}}")["hash"] != reader.read(GRID)["hash"]
