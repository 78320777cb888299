"""The command diskwake-validate."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from diskwake._program import exit_status
from diskwake.fields import SETTINGS
from diskwake.plot import style
from diskwake.studies.validation import (
    claims,
    eccentric,
    fairbairn_rafikov,
    models,
    resonances,
    three_d,
)
from diskwake.studies.validation.models import models_figure

_WIDEST_WINDOW = 0.02  # a wider one would reach the Lindblad resonances of their disks


def _report(found: Sequence[claims.Claim]) -> int:
    width = max(len(claim.quantity) for claim in found)
    print(f"{'quantity':{width}} {'ours':>9} {'from':>9} {'to':>9}")
    for claim in found:
        numbers = " ".join(f"{number:9.6g}" for number in (claim.value, claim.low, claim.high))
        print(f"{claim.quantity:{width}} {numbers}  {'ok' if claim.holds else 'MISSED'}")
    print(f"{sum(claim.holds for claim in found)} of {len(found)} hold")
    return int(not all(claim.holds for claim in found))


def _paper(options: argparse.Namespace) -> int:
    found = [claim for statement in claims.STATEMENTS for claim in statement(options.boundary)]
    return _report([*found, *claims.grtools()])


def _three_d(_: argparse.Namespace) -> int:
    print(f"{'Newtonian torque':40} {'constant':>9} {'times p':>9} {'times q':>9}")
    for name, formula in three_d.formulas():
        print(f"{name:40}", *(f"{number:9.3f}" for number in formula))
    print()
    return _report(list(three_d.claims()))


def _models(options: argparse.Namespace) -> None:
    found = {title: models.curves(disk) for title, disk in models.DISKS.items()}
    for title, curves in found.items():
        print(*models.table(title, curves), sep="\n")
    style.save(models_figure(found), options.output)
    print(options.output)


def _fairbairn_rafikov(options: argparse.Namespace) -> int:
    published = fairbairn_rafikov.read_published(options.file)
    rows = fairbairn_rafikov.compare(published, options.window)
    print("   h0     p     q     torque       ours  difference  corotation       ours  difference")
    for row in rows:
        verdict = "ok" if row["met"] else "MISSED" if row["status"] == "ok" else row["status"]
        print(
            f"{row['h0']:5g} {row['p']:5g} {row['q']:5g} {row['torque']:10.5f} "
            f"{row['our_torque']:10.5f} {row['net_difference']:+11.2%} "
            f"{row['torque_corotation']:11.5f} {row['our_torque_corotation']:10.5f} "
            f"{row['corotation_difference']:+11.4f}  {verdict}"
        )
    net, corotation = np.abs(rows["net_difference"]), np.abs(rows["corotation_difference"])
    for name, differences, limit, form in (
        ("net torque, q = 0", net[rows["q"] == 0], fairbairn_rafikov.NET_TOLERANCE_FLAT, ".2%"),
        ("net torque, other q", net[rows["q"] != 0], fairbairn_rafikov.NET_TOLERANCE, ".2%"),
        ("corotation torque", corotation, fairbairn_rafikov.COROTATION_TOLERANCE, ".4f"),
    ):
        if differences.size:
            print(f"{name}: differs by up to {differences.max():{form}}, of {limit:{form}} allowed")
    if options.window:
        print(f"Our corotation torque is taken across r_c ± {options.window:g} a.")
    elif (corotation > fairbairn_rafikov.COROTATION_TOLERANCE).any():
        print(
            "Our corotation torque is the jump at r_c itself. Theirs behaves as a jump across a\n"
            f"window: to take ours that way, add --window {fairbairn_rafikov.MATCHING_WINDOW}."
        )
    print(f"{rows['met'].sum()} of {len(rows)} rows are met")
    return int(not rows["met"].all())


def _eccentric(options: argparse.Namespace) -> int:
    cases = eccentric.read_published(options.file) if options.file else eccentric.QUOTED
    print(f"{'':44}{'published':^30}{'ours, with their modes':^30}{'ours, with all modes':^30}")
    names = "".join(f"{name:>10}" for name in eccentric.Results._fields)
    print(f"{'source':20}{''.join(f'{name:>6}' for name in eccentric.PARAMETERS)}{3 * names}")
    met = 0
    for case in cases:
        whole, status = eccentric.with_all_modes(case)
        ours = eccentric.with_their_modes(case) if status == "ok" else eccentric.Results(np.nan)
        verdict = "ok" if eccentric.is_met(case, ours) else "MISSED" if status == "ok" else status
        met += verdict == "ok"
        parameters = "".join(f" {getattr(case, name):5g}" for name in eccentric.PARAMETERS)
        results = "".join(
            f" {it.torque:9.3f} {it.a_rate:9.3f} {it.e_rate:9.1f}".replace("nan", "   ")
            for it in (case.results, ours, whole)
        )
        print(f"{case.source:20}{parameters}{results}  {verdict}", flush=True)
    print(f"{met} of {len(cases)} rows are met")
    return int(met < len(cases))


def _resonances(_: argparse.Namespace) -> int:
    exact = resonances.EXACT
    ours = {
        field: {it: resonances.strengths(it, field) for it in exact} for field in resonances.FIELDS
    }
    print(*resonances.tables(ours), sep="\n")
    largest = {}
    for field, found in ours.items():
        largest[field] = np.max([abs(found[it].net / exact[it].net - 1) for it in exact])
        print(f"field: {field}: outer minus inner differs by up to {largest[field]:.1%}")
    met = largest["covariant"] <= resonances.NET_TOLERANCE
    verdict = "ok" if met else "MISSED"
    print(f"The covariant field may differ by {resonances.NET_TOLERANCE:.0%}: {verdict}")
    return int(not met)


def _window(text: str) -> float:
    try:
        if 0 <= float(text) <= _WIDEST_WINDOW:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text}: give a number from 0 to {_WIDEST_WINDOW}")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(
        "diskwake-validate",
        description="Compare diskwake with published results. Exits with 1 if one is missed.",
        epilog="example: diskwake-validate fairbairn-rafikov torques.csv",
    )
    sources = parser.add_subparsers(required=True, dest="source")
    paper = sources.add_parser("paper", help="the claims of arXiv:2608.17003, and GRTools")
    paper.add_argument(
        "--boundary", choices=SETTINGS["boundary"].choices, default="paper", help="(default: paper)"
    )
    paper.set_defaults(check=_paper)
    table = sources.add_parser("fairbairn-rafikov", help="a table of their Newtonian torques")
    columns = ", ".join(fairbairn_rafikov.COLUMNS)
    table.add_argument("file", type=Path, metavar="FILE.csv", help=f"with the columns {columns}")
    table.add_argument(
        "--window",
        type=_window,
        default=0.0,
        metavar="W",
        help="take our corotation torque across r_c ± W a (default: 0, the jump at r_c itself)",
    )
    table.set_defaults(check=_fairbairn_rafikov)
    orbits = sources.add_parser("eccentric", help="published Newtonian eccentric orbits")
    orbits.add_argument(
        "file", type=Path, nargs="?", metavar="FILE.csv",
        help=f"with the columns {', '.join(eccentric.COLUMNS)}, and perhaps a_rate and e_rate "
        "(default: the rows that the manual quotes)",
    )  # fmt: skip
    orbits.set_defaults(check=_eccentric)
    exact = sources.add_parser("resonances", help="exact Lindblad resonances, for each field")
    exact.set_defaults(check=_resonances)
    limit = sources.add_parser("three-d", help="published Newtonian torques in three dimensions")
    limit.set_defaults(check=_three_d)
    along = sources.add_parser("models", help="our models and gases beside each other")
    along.add_argument(
        "-o", "--output", type=Path, default=Path("which-model.png"), metavar="FILE",
        help="the figure: .png, .pdf or .svg (default: which-model.png)",
    )  # fmt: skip
    along.set_defaults(check=_models)
    options = parser.parse_args(arguments)
    return exit_status(parser.prog, lambda: options.check(options))


if __name__ == "__main__":
    sys.exit(main())
