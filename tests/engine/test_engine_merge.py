"""Shards, and merging them."""

import random
import re
import shutil

import h5py
import pytest
from engine_tools import DAMAGES, MEDIUM, SMALL, Program, damage_table


def run_shards(program, text, count, chosen=None, **options):
    spec = program.spec(text)
    names = [f"part {shard}.h5" for shard in range(count)]
    for shard in range(count) if chosen is None else chosen:
        program("run", spec, "--shard", f"{shard}/{count}", "-o", names[shard], **options)
    return names


def description(path):
    with h5py.File(path) as file:
        return dict(file.attrs), dict(file["settings"].attrs), file["spec"][()]


@pytest.fixture(scope="module")
def eight(diskwake, mpirun, tmp_path_factory):
    program = Program(diskwake, mpirun, tmp_path_factory.mktemp("eight"))
    return program.folder, run_shards(program, SMALL, 8)


@pytest.fixture
def names(program, eight):
    shutil.copytree(eight[0], program.folder, dirs_exist_ok=True)
    return eight[1]


@pytest.mark.parametrize(("count", "ranks"), [(1, None), (3, 2), (40, None)])
def test_shards_merge_to_the_unsharded_table(program, undisturbed, count, ranks):
    names = run_shards(program, SMALL, count, ranks=ranks)
    random.Random(count).shuffle(names)
    done = program("merge", *names, "-o", "all.h5", ranks=ranks)
    assert done.stdout.count("all.h5: 32 points") == 1
    assert program.rows("all.h5") == undisturbed.rows("small.h5")
    assert description(program.folder / "all.h5") == description(undisturbed.folder / "small.h5")
    with h5py.File(program.folder / "all.h5") as file:
        provenance = file["provenance"].attrs
        assert (provenance["merged_shards"], provenance["ranks"]) == (count, ranks or 1)
        assert provenance["commit"]
    assert program.files() == sorted([*names, "all.h5", "spec.yaml"])


def test_empty_shard_on_several_ranks(program):
    spec = "grid: {a: 25, chi: 0, h0: 0.05, p: 0, q: 0}\n"
    program("merge", *run_shards(program, spec, 2, ranks=2), "-o", "all.h5")
    program("run", "spec.yaml", "-o", "whole.h5")
    assert program.rows("all.h5") == program.rows("whole.h5")


@pytest.mark.parametrize("radii", [200, 20_000], ids=["exact", "sampled"])
def test_shards_hold_about_equal_work(program, radii):
    """When every mode is solved, the work of a point goes as 1 / h0."""
    thickness = [0.001, 0.002, 0.004, 0.008, 0.016, 0.032, 0.064, 0.128]
    cases = ", ".join(f"{{h0: {h0}}}" for h0 in thickness)
    spec = program.spec(
        f"grid: {{a: {{geomspace: [20, 100, {radii}]}}, chi: 0, p: 0, q: 0}}\n"
        f"cases: [{cases}]\noutput: {{modes: true}}\n"
    )
    work = [1 / h0 for h0 in thickness for _ in range(radii)]
    end = 0
    for shard in range(5):
        text = program("run", spec, "--dry-run", "--shard", f"{shard}/5").stdout
        count, first = map(int, re.search(r"points +(\d+) of \d+, from index (\d+)", text).groups())
        assert first == end
        end += count
        assert sum(work[first:end]) == pytest.approx(sum(work) / 5, rel=0.25)
    assert end == len(work)


def test_merging_again_is_harmless(program, names):
    program("merge", *names, "-o", "all.h5")
    assert "already finished" in program("merge", *names, "-o", "all.h5").stdout
    (program.folder / "all.h5").write_text("precious")
    assert "--overwrite" in program("merge", *names, "-o", "all.h5", status=2).stderr
    assert (program.folder / "all.h5").read_text() == "precious"
    assert "32 points" in program("merge", *names, "-o", "all.h5", "--overwrite").stdout


@pytest.mark.parametrize(
    ("gone", "listed"), [([0], "0"), ([1, 4, 5, 6], "1,4-6"), ([0, 1, 3, 7], "0-1,3,7")]
)
@pytest.mark.parametrize("by_glob", [False, True])
def test_missing_shards_are_listed(program, names, gone, listed, by_glob):
    for shard in gone:
        (program.folder / names[shard]).unlink()
    given = [name for name in names if not by_glob or (program.folder / name).exists()]
    done = program("merge", *given, "-o", "all.h5", status=2)
    assert done.stderr.splitlines()[-1] == f"diskwake merge: resubmit with --array={listed}"
    assert not any(name.startswith("all") for name in program.files())


def test_unfinished_shard_is_listed_and_can_be_resubmitted(program, undisturbed):
    names = run_shards(program, MEDIUM, 2, chosen=[1])
    program.stopped("spec.yaml", names[0], "--shard", "0/2")
    for given in (names, [f"{names[0]}.journal", names[1]]):
        done = program("merge", *given, "-o", "all.h5", status=2)
        assert re.search(r"part 0.h5\S* is unfinished: \d+ of \d+ points", done.stderr)
        assert done.stderr.endswith("--array=0\n")
    run_shards(program, MEDIUM, 2)
    program("merge", *names, "-o", "all.h5")
    assert program.rows("all.h5") == undisturbed.rows("medium.h5")


def test_damaged_shards_are_listed_and_can_be_resubmitted(program, undisturbed, names):
    damaged = {
        name: damage_table(program.folder / name, damage)
        for name, damage in zip(names[1:7], DAMAGES, strict=True)
    }
    done = program("merge", *names, "-o", "all.h5", status=2)
    assert done.stderr.splitlines()[-1] == "diskwake merge: resubmit with --array=1-6"
    assert all(re.search(f"{name} .*damaged", done.stderr) for name in damaged)
    assert "all.h5" not in program.files()

    run_shards(program, SMALL, 8, chosen=range(1, 7))
    program("merge", *names, "-o", "all.h5")
    assert program.rows("all.h5") == undisturbed.rows("small.h5")
    assert {name: (program.folder / f"{name}.damaged").read_bytes() for name in damaged} == damaged


def test_a_foreign_file_in_the_place_of_a_shard_must_be_moved_first(program, names):
    (program.folder / names[3]).write_text("precious")
    done = program("merge", *names, "-o", "all.h5", status=2)
    assert done.stderr.endswith("move it away first\ndiskwake merge: resubmit with --array=3\n")


def test_shards_are_checked_against_the_spec(program, names):
    words = ["merge", *names, "-o", "all.h5", "--spec"]
    for text, reason in [
        (SMALL.replace("0.9", "0.8"), "another survey than new.yaml: its points have other"),
        (SMALL + "model: {gamma: 1.4}\n", "its gamma is 1, not 1.4"),
        ("gird: {}", "new.yaml:1: error"),
    ]:
        assert reason in program(*words, program.spec(text, "new.yaml"), status=2).stderr
        assert "all.h5" not in program.files()
    assert "32 points" in program(*words, "spec.yaml").stdout


def test_repeated_shard_is_refused(program, names):
    shutil.copy(program.folder / names[2], program.folder / "copy.h5")
    done = program("merge", *names, "copy.h5", "-o", "all.h5", status=2)
    assert "shard 2/8 is repeated, as part 2.h5 and as copy.h5" in done.stderr


@pytest.mark.parametrize(
    ("text", "shard", "reason"),
    [
        (SMALL.replace("0.9", "0.8"), "7/8", "other parameters"),
        (SMALL + "model: {gamma: 1.4}\n", "7/8", "its gamma is 1.4, not 1"),
        (SMALL, "7/9", "shard 7/9, but part 0.h5 is one of 8"),
    ],
    ids=["points", "settings", "count"],
)
def test_stranger_is_refused(program, names, text, shard, reason):
    program("run", program.spec(text), "--shard", shard, "-o", names[7], "--overwrite")
    assert reason in program("merge", *names, "-o", "all.h5", status=2).stderr
    assert "all.h5" not in program.files()


def test_shards_that_do_not_tile_are_refused(program, names):
    with h5py.File(program.folder / names[1], "r+") as file:
        del file["checksums"]  # as in the first release
        file.attrs["first_index"] += 1
        for name in ("results", "modes"):
            file[name]["index"] += 1
    assert "does not fit" in program("merge", *names, "-o", "all.h5", status=2).stderr


def test_other_mistakes(program, names):
    for words, message in [
        (["absent.h5", "-o", "all.h5"], "no shard to merge"),
        ([*names, "spec.yaml", "-o", "all.h5"], "spec.yaml is not a diskwake result"),
        ([*names, "-o", names[3], "--overwrite"], "also given as a shard"),
    ]:
        assert message in program("merge", *words, status=2).stderr
