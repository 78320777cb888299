"""The points of a spec, against NumPy, SciPy and closed forms."""

import itertools
import random

import numpy as np
import pytest
from scipy.stats import qmc
from spec_tools import named

REST = "h0: 0.05, p: 0, q: 0"


def column(spec, index):
    return [point[index] for point in spec["points"]]


def test_rows_run_over_cases_then_parameters_whatever_the_order_of_keys(reader):
    spec = reader.read(
        "grid: {b: [0.3, 0.6], h0: [0.1, 0.05], chi: [-0.9, 0.9], a: [20, 10, 30]}\n"
        "cases: [{q: 1, p: 1.5}, {p: 0, q: 0}]"
    )
    axes = [(1.5, 1), (0, 0)], [20, 10, 30], [-0.9, 0.9], [0.1, 0.05], [0.3, 0.6]
    expected = [[a, chi, h0, *case, b] for case, a, chi, h0, b in itertools.product(*axes)]
    assert spec["points"] == expected


def test_softening_has_a_default_in_each_case(reader):
    spec = reader.read(f"grid: {{chi: 0, {REST}}}\ncases: [{{a: 10}}, {{a: 20, b: 1}}]")
    assert spec["points"] == [[10, 0, 0.05, 0, 0, 0.6], [20, 0, 0.05, 0, 0, 1]]


@pytest.mark.parametrize("kind", ["linspace", "geomspace"])
def test_ranges_match_numpy_and_hit_their_ends(reader, kind):
    rng = random.Random(1)
    for _ in range(25):
        first, last = (10 ** rng.uniform(0, 6) for _ in range(2))
        count = rng.randint(2, 200)
        text = f"grid: {{a: {{{kind}: [{first!r}, {last!r}, {count}]}}, chi: 0, {REST}}}"
        values = column(reader.read(text), 0)
        assert (values[0], values[-1]) == (first, last)
        np.testing.assert_allclose(values, getattr(np, kind)(first, last, count), rtol=1e-13)


@named(
    {
        "decimals": ("{linspace: [0.05, 0.15, 5]}", "[0.05, 0.075, 0.1, 0.125, 0.15]"),
        "zero": ("{linspace: [-0.3, 0.6, 4]}", "[-0.3, 0, 0.3, 0.6]"),
        "decades": ("{geomspace: [1e-4, 1, 5]}", "[0.0001, 0.001, 0.01, 0.1, 1]"),
        "negative": ("{geomspace: [-8, -1, 4]}", "[-8, -4, -2, -1]"),
        "single": ("{linspace: [2, 2, 1]}", "2"),
    }
)
def test_a_range_is_the_list_that_one_would_type(reader, case):
    ranged, typed = (reader.read(f"grid: {{a: 9, chi: 0, h0: 0.1, q: 0, p: {p}}}") for p in case)
    assert ranged == typed


def test_sample_is_the_sobol_sequence_of_scipy(reader):
    spec = reader.read(
        "sample: {b: {uniform: [0.1, 1]}, q: {uniform: [0, 1.5]}, p: {uniform: [-3, 3]},\n"
        "  h0: {log: [0.001, 0.1]}, chi: {uniform: [-0.9, 0.9]}, a: {log: [8, 200]}, sobol: 4096}"
    )
    low, high = (
        [np.log(8), -0.9, np.log(0.001), -3, 0, 0.1],
        [np.log(200), 0.9, np.log(0.1), 3, 1.5, 1],
    )
    expected = qmc.scale(qmc.Sobol(6, scramble=False).random(4096), low, high)
    expected[:, [0, 2]] = np.exp(expected[:, [0, 2]])
    np.testing.assert_allclose(spec["points"], expected, rtol=1e-13, atol=1e-15)


def test_far_sobol_points_are_reached_directly(reader):
    indices = [2**20 + 12345, 99_999_999]
    ranges = ", ".join(f"{name}: {{uniform: [1, 2]}}" for name in "apqb")
    ranges += ", chi: {uniform: [0, 0.5]}, h0: {uniform: [0.125, 0.25]}"
    spec = reader.read(f"sample: {{sobol: 1e8, {ranges}}}", indices=indices)
    for index, point in zip(indices, spec["points"], strict=True):
        unit = qmc.Sobol(6, scramble=False).fast_forward(index).random(1)
        expected = qmc.scale(unit, [1, 0, 0.125, 1, 1, 1], [2, 0.5, 0.25, 2, 2, 2])[0]
        np.testing.assert_allclose(point, expected, rtol=1e-15)


def test_sample_is_crossed_with_the_grid(reader):
    spec = reader.read(
        "sample: {sobol: 4, p: {uniform: [0, 4]}, q: 1}\ngrid: {a: [10, 20], chi: 0, h0: 0.05}"
    )
    assert spec["points"] == [[a, 0, 0.05, p, 1, 0.6] for p in (0, 2, 3, 1) for a in (10, 20)]


@named(
    {
        "grid": f"grid: {{a_over_isco: [1.5, 2], chi: [-0.9, 0, 0.9], {REST}}}",
        "cases": f"cases: [{{a_over_isco: 1.5}}, {{a_over_isco: 2}}]\n"
        f"grid: {{chi: [-0.9, 0, 0.9], {REST}}}",
    }
)
def test_a_over_isco_follows_the_spin(reader, case):
    expected = np.outer([1.5, 2], [8.717352279606489, 6, 2.320883041761887]).ravel()
    np.testing.assert_allclose(column(reader.read(case), 0), expected, rtol=1e-13)


def test_the_limit_on_the_radius_holds_case_by_case(reader):
    cases = "[{a_over_isco: 4e5, chi: 0.9}, {a_over_isco: 2, chi: -0.9}]"
    assert reader.read(f"cases: {cases}\ngrid: {{{REST}}}")["count"] == 2


def test_the_largest_grid_is_not_expanded(reader):
    text = f"grid: {{a: {{geomspace: [10, 1000, 1e8]}}, chi: 0, {REST}}}"
    spec = reader.read(text, indices=[0, 10**8 - 1])
    assert (spec["count"], column(spec, 0)) == (10**8, [10, 1000])


def test_hash_tells_different_points_apart(reader):
    grids = [
        "a: [10, 20], chi: 0",
        "a: [20, 10], chi: 0",
        "a: [10, 20.000000000000004], chi: 0",
        "a: [10, 20], chi: [0, 0]",
        "a: [10, 20], chi: 0, b: 0.5",
        "a_over_isco: [10, 20], chi: 0",
        "a: {linspace: [10, 20, 1e6]}, chi: 0",
        "a: {geomspace: [10, 20, 1e6]}, chi: 0",
        "a: {linspace: [10, 21, 1e6]}, chi: 0",
    ]
    cases = [
        "cases: [{a: 10, chi: 0}, {a: 20, chi: 0.5}]",
        "cases: [{a: 10, chi: 0.5}, {a: 20, chi: 0}]",
        "sample: {sobol: 2, chi: 0, a: {log: [10, 20]}}",
        "sample: {sobol: 3, chi: 0, a: {log: [10, 20]}}",
        "sample: {sobol: 2, chi: 0, a: {uniform: [10, 20]}}",
    ]
    texts = [f"grid: {{{grid}, {REST}}}" for grid in grids]
    texts += [f"{case}\ngrid: {{{REST}}}" for case in cases]
    assert len({reader.read(text, indices=[0])["hash"] for text in texts}) == len(texts)


def test_hash_is_the_one_that_stored_journals_hold(reader):
    text = f"grid: {{a: {{geomspace: [11, 1000, 7]}}, chi: [0, 0.9], {REST}}}"
    assert reader.read(text)["hash"] == "ce7f924014c90a49"
    assert reader.read(f"# note\n{text}\nsolver: {{tolerance: 1e-3}}")["hash"] == "ce7f924014c90a49"
