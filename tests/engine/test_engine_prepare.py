"""diskwake prepare, and runs from the pinned spec that it writes."""

import shutil

import h5py
import pytest
from engine_tools import MEDIUM, SMALL

CASES = "a,chi\n20,0.1\n30,0.2\n"
WITH_CASES = "# My survey\ngrid: {h0: 0.1, p: 0, q: 0}\ncases: %s\n"


@pytest.mark.parametrize(
    "name", ["data/my cases.csv", "~/data/my cases.csv", "{}/data/my cases.csv"]
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_pin_replaces_the_spec_and_its_files(program, name, encoding):
    text = WITH_CASES % name.format(program.folder)
    home = {"HOME": str(program.folder)}
    (program.folder / "data").mkdir()
    (program.folder / "data" / "my cases.csv").write_text(CASES, encoding=encoding)
    (program.folder / "spec.yaml").write_text(text, encoding=encoding)
    program("run", "spec.yaml", "-o", "direct.h5", env=home)
    assert (
        "pinned in  out.h5.spec" in program("prepare", "spec.yaml", "-o", "out.h5", env=home).stdout
    )

    shutil.rmtree(program.folder / "data")
    program.spec(SMALL)
    program("run", "out.h5.spec", "-o", "out.h5")
    assert program.rows("out.h5") == program.rows("direct.h5")
    with h5py.File(program.folder / "out.h5") as file:
        assert file["spec"][()].decode() == text


def test_a_pin_that_is_cut_or_edited_is_refused(program):
    program.spec(CASES, "cases.csv")
    program("prepare", program.spec(WITH_CASES % "cases.csv"), "-o", "out.h5")
    whole = (program.folder / "out.h5.spec").read_text()
    for text in (
        whole[:-8],
        whole[:23],
        whole.replace("0.2", "0.25"),
        whole.replace("spec 1", "spec 2"),
    ):
        done = program("run", program.spec(text, "out.h5.spec"), "--dry-run", status=2)
        assert "out.h5.spec: error: this pinned spec is damaged" in done.stderr
    program("prepare", "spec.yaml", "-o", "out.h5")
    assert (program.folder / "out.h5.spec").read_text() == whole


def test_another_survey_replaces_a_pin_only_on_request(program):
    program("prepare", program.spec(SMALL), "-o", "out.h5")
    words = ["prepare", program.spec(MEDIUM), "-o", "out.h5"]
    assert "it has 32 points, not 112" in program(*words, status=2).stderr
    assert SMALL in (program.folder / "out.h5.spec").read_text()
    program(*words, "--repin")
    assert MEDIUM in (program.folder / "out.h5.spec").read_text()

    program.spec("precious", "out.h5.spec")
    assert "is not a pinned spec" in program(*words, "--repin", status=2).stderr
    assert (program.folder / "out.h5.spec").read_text() == "precious"


def test_a_refusal_leaves_nothing_behind(program):
    done = program("prepare", program.spec(WITH_CASES % "absent.csv"), "-o", "out.h5", status=2)
    assert "spec.yaml:3: error: cannot read the cases in absent.csv" in done.stderr
    done = program("prepare", program.spec(SMALL), "-o", "absent/out.h5", status=1)
    assert "folder must exist" in done.stderr
    assert program.files() == ["spec.yaml"]


def test_unfinished_work_is_checked(program, undisturbed):
    program.stopped(program.spec(MEDIUM), "old.h5")
    small = program.spec(SMALL, "small.yaml")
    for words in (["-o", "old.h5"], ["old.h5.journal", "-o", "new.h5"]):
        done = program("prepare", small, *words, status=2)
        assert "old.h5.journal holds another survey" in done.stderr
        program("prepare", "spec.yaml", *words)

    # A run with --overwrite may be resumed by a job, although the old table is still there.
    shutil.copy(undisturbed.folder / "small.h5", program.folder / "out.h5")
    program("prepare", "spec.yaml", "-o", "out.h5", status=2)
    program.stopped("spec.yaml", "out.h5", "--overwrite")
    program("prepare", "spec.yaml", "-o", "out.h5")
