"""diskwake refine and run --refine add nodes until the interpolator meets an accuracy."""

import re
import signal

import numpy as np
import pytest
from engine_tools import contents, count_points, damage_table, flip_a_bit, kill_at_random

import diskwake as dw

ALPHA_DISK = """\
grid:
  a_over_isco: {geomspace: [1.6, 20, 5]}
  chi: {linspace: [0, 0.95, 3]}
  mdot: {geomspace: [0.3, 3, 3]}
model: {background: alpha_disk, dimensions: %d}
"""
SMOOTH = "grid: {a: {geomspace: [10, 90, 4]}, chi: [0, 0.4, 0.8], h0: 0.02, p: 0, q: 0}\n"
OPEN = "solver: {boundary: open}\n"


def refine(program, accuracy, *words, output="out.h5", **options):
    return program("run", "spec.yaml", "-o", output, "--refine", accuracy, *words, **options)


def solved(done):
    return sum(map(int, re.findall(r"Computed (\d+)", done.stderr)))


def axes_of(program, name):
    return {key: it.tolist() for key, it in dw.interpolate(program.folder / name).axes.items()}


def test_the_alpha_disk_in_three_dimensions(program):
    program.spec(ALPHA_DISK % 3)
    done = refine(program, 0.02, ranks=2)
    survey = dw.read(program.folder / "out.h5")
    assert "the accuracy 0.02 is met" in done.stderr
    assert solved(done) == len(survey) <= 1200
    assert program.files() == ["out.h5", "spec.yaml"]

    a, chi, mdot = np.random.default_rng(1).random((3, 300))
    points = {"a_over_isco": 1.6 * 12.5**a, "chi": 0.95 * chi, "mdot": 0.3 * 10**mdot}
    true = dw.torque(**points, **survey.settings)["torque"]
    misses = np.abs(dw.interpolate(survey)(**points).torque - true) / np.maximum(1, np.abs(true))
    assert np.mean(misses < 0.02) >= 0.98


def test_the_steps_by_hand_and_a_fresh_run_give_the_same_table(program):
    program.spec(ALPHA_DISK % 2 + "output: {modes: true}\n")
    refine(program, 0.05, ranks=3)
    program("run", "spec.yaml", "-o", "0.h5")
    text, step = (program.folder / "spec.yaml").read_text(), 0
    while (advice := program("refine", f"{step}.h5", "--accuracy", 0.05)).stdout != text:
        text, step = advice.stdout, step + 1
        program("run", program.spec(text, "next.yaml"), f"-o={step}.h5", f"--reuse={step - 1}.h5")
    assert step > 2
    assert "is met" in advice.stderr
    program("run", "next.yaml", "-o", "fresh.h5")
    for name in f"{step}.h5", "fresh.h5":
        assert contents(program.folder / name) == contents(program.folder / "out.h5")


def test_nodes_go_only_where_they_are_needed(program):
    spec = "grid: {a: {geomspace: [6.5, 400, 12]}, chi: 0, h0: 0.01, p: [0, 0.5, 1, 1.5], q: 0}\n"
    program.with_tables({"spec": spec + OPEN})
    text = program("refine", "spec.h5", "--accuracy", 0.01).stdout
    assert text.endswith("chi: 0, h0: 0.01, p: [0, 0.5, 1, 1.5], q: 0}\n" + OPEN)
    program.with_tables({"next": text})
    old, new = (set(axes_of(program, it)["a"]) for it in ("spec.h5", "next.h5"))
    assert old < new
    assert max(new - old) < 20


DISK = "chi: 0, h0: 0.02, p: 0, q: 0"
BLOCK = "  chi: 0\n  h0: 0.02\n  p: 0\n  q: 0\n"


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        (f"grid: {{a: [10, 90], {DISK}}}  # χ = 0", "  # χ = 0"),
        (f"# χ\r\ngrid: {{ {DISK}, 'a':\t[90, 10, 90]}}\r\n", "# χ"),
        (f"grid:\n  a:\n    - 10 # in\n    - 90  # out\n  # spin\n{BLOCK}", "  # out\n  # spin\n"),
        (f"grid:\n  A:\n  - 10\n  - 90\n{BLOCK}...\n", "  A: [10"),
        (f"grid:\n{BLOCK}  a:\n    geomspace: [10, 90, 2]\n\nsolver: {{}}", "\n\nsolver: {}"),
        (f"grid:\n{BLOCK}  a: &unused !!seq [10, 90]", BLOCK),
        (f"grid:\n{BLOCK}  ? a\n  : [10, 90]", DISK),
        (f"grid:\n{BLOCK}  a:\n  - 10\n  - >\n    90", DISK),
        (f"radii: &r [10, 90]\ngrid: {{a: *r, {DISK}}}\nsolver:", DISK),
        ("grid: {a: [&n 10, 90], chi: 0, h0: 0.02, p: 0, q: 0}\nsolver: {m_max: *n}", "m_max: 10"),
        (f"base: &b {{a: [10, 90]}}\ngrid: {{<<: *b, {DISK}}}", DISK),
        ('{"grid": {"a": [10, 90], "chi": 0, "h0": 0.02, "p": 0, "q": 0}}', '"chi": 0'),
        ("grid: {a: [10, 90], chi: 0}\nmodel: {table: disk.csv} # mine", "disk.csv} # mine"),
        ('grid: {a: [10, 90], chi: &c 0, e: *c}\nmodel: {table: "./disk.csv"}', "./disk.csv"),
    ],
)
def test_the_spec_stays_as_it_was_written(program, text, kept):
    program.with_tables({"spec": text})
    (program.folder / "disk.csv").unlink()  # the table has a copy
    printed = program("refine", "spec.h5", "--accuracy", 0.5).stdout
    assert kept in printed
    program.with_tables({"next": printed})
    assert axes_of(program, "next.h5") == {"a": [10, 30, 90]}
    assert contents(program.folder / "next.h5")[1][2] == contents(program.folder / "spec.h5")[1][2]


@pytest.mark.parametrize(
    ("text", "accuracy", "said"),
    [
        (SMOOTH.replace("[10,", "[3,") + OPEN, 0.01, r"is met where there are values.*\n  edge "),
        (SMOOTH + "solver: {tolerance: 1e-2}", 1e-5, r"\n  solver .* own error"),
        ("grid: {a: [7, 9, 12], chi: [0, 0.1, 0.2], h0: 0.1, p: 1.5, q: 1}", 0.01, r"\n  echoes "),
        ("grid: {a: [6.000001, 7, 8], chi: 0, h0: 0.01, p: 0, q: 0}", 1e-3, r"\n  edge .* diverg"),
        ("grid: {a: [2, 3, 7], chi: 0, h0: 0.01, p: 0, q: 0}", 1e-3, "no cell has torque"),
    ],
    ids=["holes", "solver", "echoes", "divergence", "no cell"],
)
def test_it_ends_and_says_where_more_nodes_cannot_help(program, text, accuracy, said):
    program.spec(text)
    last = refine(program, accuracy, "--columns=torque,a_rate").stderr.rsplit("With ", 1)[1]
    assert re.search(said, last)
    assert "--max-points" not in last


@pytest.mark.parametrize(
    "text",
    [
        "grid: {a: [15, 20, 30], chi: 0, h0: 0.1, p: 0, q: 0, e: [0, 0.05, 0.1]}",
        "grid: {a: 20, chi: 0, h0: 0.05, p: 0, q: 1, beta_cool: [0.1, 100], b: matched}",
        "grid: {a: [15, 60], chi: [0, 0.5]}\nmodel: {table: disk.csv}\n" + OPEN,
    ],
    ids=["eccentric", "cooling", "table"],
)
def test_other_models_meet_their_accuracy(program, text):
    program.with_specs({"spec": text})
    assert "is met" in refine(program, 0.01, ranks=2).stderr
    survey = dw.read(program.folder / "out.h5")
    f, random = dw.interpolate(survey), np.random.default_rng(1)
    points = {name: random.uniform(it[0], it[-1], 20) for name, it in f.axes.items()}
    given = {name: it for name, it in f.fixed.items() if name in survey.inputs} | points
    given |= {"b": "matched"} if f.has_matched_softening else {}
    true = dw.torque(**given, table=survey.disk_table, **survey.settings)
    for name in {"torque", "e_rate"} & set(f.columns):
        assert f(**points)[name] == pytest.approx(true[name], rel=0.01, abs=0.01)


def test_a_finished_table_stays_or_grows(program):
    program.with_tables({"spec": ALPHA_DISK % 2})
    limited = refine(program, 0.01, "--max-points", 200, output="spec.h5")
    assert "raise --max-points" in limited.stderr
    rows = len(dw.read(program.folder / "spec.h5"))
    assert 150 < rows == 45 + solved(limited) <= 200
    assert solved(refine(program, 0.01, "--max-points", 200, output="spec.h5")) == 0
    more = solved(refine(program, 0.03, output="spec.h5"))
    assert rows + more == len(dw.read(program.folder / "spec.h5")) > 200
    assert solved(refine(program, 0.03, "--reuse", "spec.h5", "--max-points", 45)) == 0
    assert program.files() == ["disk.csv", "out.h5", "spec.h5", "spec.yaml"]


def test_another_table_is_replaced_only_on_request_and_a_damaged_one_is_kept(program):
    program.with_tables({"out": SMOOTH}).spec(SMOOTH + OPEN)
    other = contents(program.folder / "out.h5")
    assert "holds another survey" in refine(program, 1e-3, status=2).stderr
    assert "Leave out --overwrite" in (
        refine(program, 1e-3, "--overwrite", "--time-limit", 1e-9, status=75).stderr
    )
    assert contents(program.folder / "out.h5") == other
    refine(program, 1e-3)
    refined = contents(program.folder / "out.h5")
    damage_table(program.folder / "out.h5", flip_a_bit)
    assert "kept as out.h5.damaged" in refine(program, 1e-3).stderr
    assert contents(program.folder / "out.h5") == refined != other


def test_the_steps_of_another_model_and_other_files_are_not_removed(program):
    program.spec(SMOOTH)
    refine(program, 1e-3, "--columns", "e_rate", status=2)  # this leaves the first step
    program.spec("mine", "out.h5.steps/notes.h5")
    program.spec(SMOOTH + OPEN)
    assert "steps holds another survey: its boundary" in refine(program, 1e-3, status=2).stderr
    refine(program, 1e-3, "--overwrite")
    assert [it.name for it in (program.folder / "out.h5.steps").iterdir()] == ["notes.h5"]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("refine cases.h5 --accuracy 0.1", "only a grid can be refined"),
        ("run cases.yaml -o x.h5 --refine 0.1", "only a grid can be refined"),
        ("run cases.yaml --dry-run --refine 0.1", "only a grid can be refined"),
        ("prepare cases.yaml -o x.h5 --refine 0.1", "only a grid can be refined"),
        ("refine point.h5 --accuracy 0.1", "has a single point"),
        ("refine shard.h5 --accuracy 0.1", "diskwake merge"),
        ("refine spec.yaml --accuracy 0.1", "spec.yaml"),
        ("refine spec.h5", "missing --accuracy"),
        ("refine spec.h5 --accuracy 0", "--accuracy = 0"),
        ("refine spec.h5 --accuracy 0.1 --columns m95", "use some of torque"),
        ("refine spec.h5 --accuracy 0.1 --columns e_rate", "no row has a value of e_rate"),
        ("run spec.yaml -o x.h5 --refine 0.1 --shard 0/2", "leave out --shard"),
        ("run spec.yaml -o x.h5 --max-points 100", "needs --refine"),
        ("run spec.yaml -o . --refine 0.1", "is not a file"),
    ],
)
def test_a_bad_request_is_refused_with_the_cure(program, words, reason):
    point = f"grid: {{a: 20, {DISK}}}"
    cases = f"grid: {{{DISK}}}\ncases: [{{a: 20}}, {{a: 30}}]"
    program.with_tables({"spec": SMOOTH, "point": point, "cases": cases})
    program("run", "spec.yaml", "-o", "shard.h5", "--shard", "0/2")
    before = program.files()
    done = program(*words.split(), status=2)
    assert reason in done.stderr
    assert (done.stdout, program.files()) == ("", before)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGUSR1])
def test_kills_at_random_moments_lose_nothing(program, number):
    program.spec(ALPHA_DISK % 2)
    refine(program, 0.03, output="plain.h5")
    out, steps = program.folder / "out.h5", program.folder / "out.h5.steps"

    def work():
        """A number that changes with each finished step, and with each saved point."""
        journals = [path.with_suffix("") for path in steps.glob("*.journal")]
        return 1000 * len(list(steps.glob("*.h5"))) + sum(map(count_points, journals))

    kept = 0
    for _ in kill_at_random(
        program, ["run", "spec.yaml", "--refine=0.03", "-o", "out.h5"], number, work
    ):
        if not out.exists() and steps.exists():
            assert len(list(steps.glob("*.h5"))) >= kept
            kept = len(list(steps.glob("*.h5")))
            assert "still being refined" in program("show", "out.h5", status=2).stderr
    assert contents(out) == contents(program.folder / "plain.h5")
    assert program.files() == ["out.h5", "plain.h5", "spec.yaml"]
