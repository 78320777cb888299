"""run --reuse copies the rows that match, and gives the table of a fresh run."""

import random
import re
import shutil
import signal

import h5py
import pytest
from engine_tools import (
    BLOCK,
    FINE,
    MIXED,
    POINTS,
    contents,
    count_points,
    damage_table,
    disk_table,
    flip_a_bit,
    kill_all_ranks,
    kill_at_random,
)

POWER_LAW = "chi: [0, 0.9], h0: 0.1, p: 0, q: 0"
OLD, NEW = "a: [5, 30, 20]", "a: [30, 5, 25, 20, 30]"
# With the radii above, 4 of the 5 are in the old table.
MODELS = {
    "power law": "grid: {%s, " + POWER_LAW + "}",
    "matched": "grid: {%s, b: matched, " + POWER_LAW + "}",
    "cooling": "grid: {%s, beta_cool: [1, 10], " + POWER_LAW + "}",
    "alpha disk": "grid: {%s, chi: [0, 0.9], mdot: 1}\nmodel: {background: alpha_disk}",
    "beta disk": "grid: {%s, chi: 0, h0: 0.05}\nmodel: {background: beta_disk, dimensions: 3}",
    "table": "grid: {%s, chi: 0}\nmodel: {table: disk.csv}",
    "eccentric": "grid: {%s, e: [0, 0.05], " + POWER_LAW + "}\nsolver: {tolerance: 1e-2}",
}


def counts(done):
    """The points that a run says it has solved, and copied."""
    solved, copied = re.search(
        r"Computed (\d+) points?(?: and reused (\d+))?", done.stderr
    ).groups()
    return int(solved), int(copied or 0)


@pytest.mark.parametrize(("modes", "ranks"), [("true", 2), ("false", None)])
@pytest.mark.parametrize("model", MODELS)
def test_each_model_gives_the_bits_of_a_fresh_run(program, model, modes, ranks):
    text = MODELS[model] + f"\noutput: {{modes: {modes}}}\n"
    program.with_tables({"old": text % OLD, "new": text % NEW})
    old = (program.folder / "old.h5").read_bytes()
    done = program("run", "new.yaml", "-o", "out.h5", "--reuse", "old.h5", ranks=ranks, env=FINE)
    solved, copied = counts(done)
    assert copied == 4 * solved > 0
    assert f"Reusing {copied} rows of old.h5." in done.stderr
    assert contents(program.folder / "out.h5") == contents(program.folder / "new.h5")
    assert (program.folder / "old.h5").read_bytes() == old


def test_many_old_shards_serve_new_shards(program):
    program.with_specs({"old": MIXED % 4}).with_tables({"new": MIXED % 7})
    for shard in range(20):
        program("run", "old.yaml", "--shard", f"{shard}/20", "-o", f"old-{shard}.h5")
    reuse = [f"--reuse=old-{shard}.h5" for shard in range(20)]
    runs = [program("run", "new.yaml", f"--shard={i}/2", "-o", f"{i}.h5", *reuse) for i in (0, 1)]
    assert [sum(it) for it in zip(*map(counts, runs), strict=True)] == [24, 32]
    program("merge", "0.h5", "1.h5", "-o", "out.h5")
    assert contents(program.folder / "out.h5") == contents(program.folder / "new.h5")


def test_shuffled_cases_and_another_form_of_the_radius(program):
    cases = [f"{{a: {6 * ratio}}}" for ratio in range(2, 200)]
    random.Random(1).shuffle(cases)
    disk = "chi: 0, h0: 0.1, p: 0, q: 0"
    old = f"grid: {{a_over_isco: {{linspace: [1, 150, 150]}}, {disk}}}"
    program.with_tables({"old": old, "new": f"grid: {{{disk}}}\ncases: [{', '.join(cases)}]"})
    assert counts(program("run", "new.yaml", "-o", "out.h5", "--reuse", "old.h5")) == (49, 149)
    assert contents(program.folder / "out.h5") == contents(program.folder / "new.h5")


def test_a_dry_run_and_prepare_count_the_rows(program):
    program.with_tables({"old": MIXED % 4}).with_specs({"new": MIXED % 7})
    before = program.files()
    dry = program("run", "new.yaml", "--dry-run", "--reuse", "old.h5", "--reuse", "old.h5")
    assert program.files() == before
    assert "no point of this survey that the tables before it lack" in dry.stdout
    for done in dry, program("prepare", "new.yaml", "-o", "out.h5", "--reuse", "old.h5"):
        assert "reused     32, which leaves 24 to solve" in done.stdout


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (MODELS["power law"] + "\nsolver: {tolerance: 1e-3}", MODELS["power law"], "its tolerance"),
        (MODELS["power law"].replace("0.1", "0.10000000000000002"), MODELS["power law"], "digit"),
        (MODELS["table"].replace("disk.csv", "other.csv"), MODELS["table"], "disk table has other"),
        (MODELS["alpha disk"].replace("mdot: 1", "h0: 0.1"), MODELS["alpha disk"], "gives h0, and"),
    ],
)
def test_it_says_why_no_row_is_reused(program, old, new, reason):
    program.spec(disk_table(changed_row=7), "other.csv")
    program.with_tables({"old": old % OLD, "new": new % OLD})
    done = program("run", "new.yaml", "-o", "out.h5", "--reuse", "old.h5")
    assert re.search(f"No row of old.h5 is reused: .*{reason}", done.stderr)
    assert counts(done)[1] == 0
    assert contents(program.folder / "out.h5") == contents(program.folder / "new.h5")


def test_a_table_of_an_older_solver_is_not_reused(program, root):
    shutil.copy(root / "tests/data/format-1/table.h5", program.folder)
    with h5py.File(program.folder / "table.h5") as file:
        spec = program.spec(file["spec"].asstr()[()])
    done = program("run", spec, "--dry-run", "--reuse", "table.h5")
    assert "is reused: it comes from another version of the solver" in done.stdout


def test_what_is_no_sound_table_is_refused_before_any_work(program):
    program.with_tables({"old": MIXED % 4, "damaged": MIXED % 4}).with_specs({"new": MIXED % 30})
    damage_table(program.folder / "damaged.h5", flip_a_bit)
    program.stopped("new.yaml", "unfinished.h5")
    before = program.files()
    for old, reason in {
        "damaged.h5": "damaged.h5 is damaged",
        "absent.h5": "absent.h5",
        "old.yaml": "old.yaml",
        "unfinished.h5": "unfinished.h5 is unfinished: resume",
    }.items():
        done = program("run", "new.yaml", "-o", "out.h5", "--reuse", old, ranks=2, status=2)
        assert done.stderr.count(reason) == 1
    same = program("run", "new.yaml", "-o", "old.h5", "--reuse=./old.h5", "--overwrite", status=2)
    assert "is the output itself" in same.stderr
    assert program.files() == before


@pytest.mark.parametrize("kind", [POINTS, BLOCK])
def test_a_run_that_began_without_it_resumes_with_it(program, undisturbed, kind):
    shutil.copy(undisturbed.folder / "medium.yaml", program.folder)
    words = ["run", "medium.yaml", "-o", "out.h5"]
    saved = kill_all_ranks(program, *words, kind=kind)
    done = program(*words, "--reuse", undisturbed.folder / "medium.h5", ranks=2, env=FINE)
    assert counts(done) == (0, 112 - saved)
    assert contents(program.folder / "out.h5") == contents(undisturbed.folder / "medium.h5")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_kills_at_random_moments_lose_nothing(program, number):
    program.with_tables({"old": MIXED % 14, "new": MIXED % 27})
    out, saved = program.folder / "out.h5", 0
    words = ["run", "new.yaml", "--reuse", "old.h5", "-o", "out.h5"]
    for _ in kill_at_random(program, words, number, lambda: count_points(out)):
        assert out.exists() or count_points(out) >= saved
        saved = count_points(out)
    assert contents(out) == contents(program.folder / "new.h5")
