"""Compare the interpolator's error estimate with its true error, from direct solves.

It prints the median of claimed over true error at random points, and the share of the points at
which the claim is too small: for some named grids, and then for random ones.
"""

import argparse
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import diskwake
from diskwake._records import Array, Table

POINTS = 600
LARGEST_RATIO, LARGEST_SHARE = 15, 0.03  # the aims
_GEOMETRIC = ("a", "a_over_isco", "h0", "mdot", "beta_cool")


class Grid(NamedTuple):
    """The lowest and highest value and the number of nodes of each axis, and all other keywords."""

    axes: dict[str, tuple[float, float, int]]
    keywords: dict[str, Any]


_SLOPES = {"p": (-1.5, 1.5, 5), "q": (0, 3, 5)}
_ALPHA = {"background": "alpha_disk"}
_SPINS = {"a_over_isco": (1.6, 20, 17), "chi": (0, 0.95, 7)}
NAMED = {
    "a, chi": Grid({"a": (10, 100, 9), "chi": (-0.3, 0.9, 5)}, {"h0": 0.05, "p": 1, "q": 0.5}),
    "a, chi, alpha disk": Grid(_SPINS, _ALPHA | {"mdot": 1}),
    "a, e": Grid({"a": (12, 40, 7), "e": (0, 0.15, 9)}, {"chi": 0.5, "h0": 0.1, "p": 1, "q": 0.5}),
    "a, chi, mdot": Grid(_SPINS | {"mdot": (0.3, 3, 5)}, _ALPHA),
    "the same in 3-D": Grid(_SPINS | {"mdot": (0.3, 3, 5)}, _ALPHA | {"dimensions": 3}),
    "a, h0, p, q": Grid(
        {"a": (10, 200, 9), "h0": (0.01, 0.07, 5), **_SLOPES}, {"chi": 0, "field": "covariant"}
    ),
    "the same to h0 = 0.1": Grid(
        {"a": (10, 200, 9), "h0": (0.01, 0.1, 5), **_SLOPES}, {"chi": 0, "field": "covariant"}
    ),
    "a, chi, h0, p, q": Grid(
        {"a": (10, 200, 9), "chi": (-0.5, 0.9, 5), "h0": (0.01, 0.1, 5), **_SLOPES}, {}
    ),
}


def random_grids(seed: int, count: int) -> Iterator[Grid]:
    """Yield grids of 2 to 5 axes in the two-dimensional models, with 3 to 24 nodes on each."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        radius = ("a", (10, 14), (30, 200)), ("a_over_isco", (1.5, 3), (8, 30))
        ranges = [radius[random.integers(2)], ("chi", (-0.9, 0.1), (0.5, 0.95))]
        keywords: dict[str, Any] = {"field": random.choice(["covariant", "coordinate"]).item()}
        if random.random() < 0.3:
            keywords["background"] = random.choice(["alpha_disk", "beta_disk"]).item()
            ranges += [("mdot", (0.1, 0.5), (1, 3))]
        else:
            ranges += [("h0", (0.01, 0.03), (0.05, 0.1))]
            ranges += [("p", (-1.5, 0), (1, 1.5)), ("q", (0, 0.5), (1, 3))]
        size = random.integers(2, len(ranges) + 1)
        varied = [0, *(1 + random.permutation(len(ranges) - 1)[: size - 1])]
        axes = {}
        for i, (name, lows, highs) in enumerate(ranges):
            low, high = random.uniform(*lows), random.uniform(*highs)
            most = (24, 17, 12, 9)[size - 2] if i == 0 else (11, 9, 7, 5)[size - 2]
            if i in varied:
                axes[name] = low, high, int(random.integers(3 if i else 5, most + 1))
            else:
                keywords[name] = random.uniform(low, high)
        yield Grid(axes, keywords)


def solve(grid: Grid, shares: list[Array]) -> tuple[dict[str, Array], Table]:
    """Return the points that lie at these shares of the way along each axis, and their rows."""
    points = {
        name: low * (high / low) ** share if name in _GEOMETRIC else low + (high - low) * share
        for (name, (low, high, _)), share in zip(grid.axes.items(), shares, strict=True)
    }
    given = points | grid.keywords
    if "a_over_isco" in given:
        given["a"] = given.pop("a_over_isco") * diskwake.isco(given["chi"])
    return points, diskwake.torque(**given, workers=-1, progress=False)


def rows_and_truth(grid: Grid, count: int = POINTS) -> tuple[Table, dict[str, Array], Table]:
    """Return the rows of a grid, and then random points with their rows."""
    nodes = np.ix_(*(np.linspace(0, 1, size) for *_, size in grid.axes.values()))
    shares = np.random.default_rng(0).random((len(grid.axes), count))
    return solve(grid, list(nodes))[1], *solve(grid, list(shares))


def judge(rows: Table, points: dict[str, Array], truth: Table) -> tuple[float, float, float]:
    """Return the median true error of the torque, the median ratio, and the share below 1."""
    f = diskwake.interpolate(rows, "torque", axes=list(points), outside="nan")
    given: dict[str, Any] = points
    true, claimed = np.abs(f(**given).torque - truth["torque"]), f.error(**given).torque
    ratios = (claimed / true)[np.isfinite(true)]
    return float(np.nanmedian(true)), float(np.median(ratios)), float(np.mean(ratios < 1))


def main() -> None:
    """Print a line for each named grid, and a summary of the random ones."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grids", type=int, default=120, help="the number of random grids")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print("axes                   rows  true error  ratio  too small")
    for name, grid in NAMED.items():
        rows, *truth = rows_and_truth(grid)
        true, ratio, share = judge(rows, *truth)  # type: ignore[arg-type]
        print(f"{name:21} {rows.size:5} {true:11.1e} {ratio:6.1f} {share:10.1%}")
    grids = random_grids(options.seed, options.grids)
    _, ratios, shares = np.transpose([judge(*rows_and_truth(grid)) for grid in grids])
    is_useful, is_safe = (ratios >= 1) & (ratios <= LARGEST_RATIO), shares < LARGEST_SHARE
    print(
        f"Of {options.grids} random grids, {is_useful.mean():.0%} have a ratio from 1 to "
        f"{LARGEST_RATIO}, {is_safe.mean():.0%} have under {LARGEST_SHARE:.0%} of their claims too "
        f"small, and {(is_useful & is_safe).mean():.0%} have both.\n"
        f"Their median ratio is {np.median(ratios):.1f} and the largest {ratios.max():.0f}. Of all "
        f"claims {shares.mean():.1%} are too small, and in the worst grid {shares.max():.0%}."
    )


if __name__ == "__main__":
    main()
