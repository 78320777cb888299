"""diskwake point, against the reference table and against a survey."""

import csv
import json
import math
import re
import subprocess

import pytest

DISK = {"a": 15, "chi": 0.5, "h0": 0.05, "p": 1.5, "q": 1}


def point(diskwake, *switches, **values):
    flags = [f"--{name}={value}" for name, value in {**DISK, **values}.items()]
    command = [diskwake, "point", *flags, *switches]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_flags_reach_the_solver(diskwake, root):
    lines = (root / "tests" / "data" / "torques.csv").read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    kinds = {(row["gravity"], row["field"], row["gamma"] == "1"): row for row in rows}
    assert len(kinds) >= 3
    for row in kinds.values():
        given = {name: row[name] for name in [*DISK, "b", "gravity", "field", "gamma"]}
        result = strict_json(point(diskwake, "--json", **given).stdout)
        expected = float(row["torque"])
        allowed = 1e-6 * max(1, abs(expected)) + float(row["uncertainty"])
        assert result["torque"] == pytest.approx(expected, abs=allowed)
        assert result["settings"]["field"] == row["field"]


def test_text_json_and_a_survey_hold_the_same_digits(diskwake, tmp_path):
    (tmp_path / "spec.json").write_text(json.dumps({"grid": DISK}))
    subprocess.run([diskwake, "run", "spec.json", "-o", "t.h5"], cwd=tmp_path, check=True)
    table = subprocess.check_output([diskwake, "show", tmp_path / "t.h5", "--csv"], text=True)
    (row,) = csv.DictReader(table.splitlines())
    del row["index"]

    text = dict(line.split()[:2] for line in point(diskwake).stdout.splitlines())
    assert text == {**row, "flags": row["flags"] or "none"}
    lacking = "mdot", "e_rate", "beta_cool", "e_damping", "i_damping", "torque_model_error"
    digits = json.loads(point(diskwake, "--json").stdout, parse_float=str, parse_int=str)
    assert {name: digits[name] for name in row} == row | dict.fromkeys(lacking)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("--background alpha_disk", "missing --mdot or --h0"),
        ("--background beta_disk --mdot 1 --h0 0.1", "mdot and h0 are both given"),
        ("--background alpha_disk --mdot 1 --q 1", "background alpha_disk"),
        ("--h0 0.1 --p 0 --q 0 --mdot 1", "background power_law"),
        ("--h0 0.1 --p 0 --q 0 --a-over-isco 2", "both give the radius"),
        ("--h0 1e-3 --p 0 --q 0 --m-max 1e6 --method midpoint", "for such modes: lower m_max"),
        ("--background table", "add '--table disk.csv'"),
        ("--table disk.csv --background beta_disk --mdot 1", "beta_disk reads no table"),
        ("--table disk.csv --h0 0.1", "background table"),
        ("--table gone.csv", "cannot read the disk table gone.csv"),
        ("--table disk.csv", "disk.csv:3: error: surface_density = -1: give a positive"),
    ],
)
def test_a_disk_must_suit_its_background(diskwake, tmp_path, words, complaint):
    (tmp_path / "disk.csv").write_text("r,sigma,H/r\n10,1,0.1\n20,-1,0.1\n30,1,0.1\n")
    for command in (["point"], ["wake", "-o", "wake.h5"]):
        line = [diskwake, *command, "--a=20", "--chi=0", *words.split()]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stdout) == (2, "")
        assert complaint in done.stderr


def test_modes_add_up_to_the_torque(diskwake):
    result = strict_json(point(diskwake, "--json", "--modes", m_min=2, m_max=30).stdout)
    assert [mode["m"] for mode in result["spectrum"]] == list(range(2, 31))
    total = math.fsum(mode["torque"] for mode in result["spectrum"])
    assert total == pytest.approx(result["torque"], abs=1e-12)

    lines = point(diskwake, "--modes", m_min=2, m_max=30).stdout.split("\n\n")[1].splitlines()
    names, *rows = (line.split() for line in lines)
    shown = [dict(zip(names, map(float, row), strict=True)) for row in rows]
    circular = {"n": 0, "radial": 0, "radial_error": 0}
    assert [{**it, **circular, "power": it["torque"]} for it in shown] == result["spectrum"]


def test_a_disk_without_a_torque_is_valid_json(diskwake):
    done = point(diskwake, "--json", "--modes", a=5, chi=0)
    result = strict_json(done.stdout)
    assert (result["status"], result["torque"], result["spectrum"]) == ("inside_isco", None, [])
    assert result["settings"]["m_max"] == "auto"
    assert "inside_isco: " in done.stderr


def test_doubts_are_explained_on_standard_error(diskwake):
    done = point(diskwake, "--json", a=6.5, chi=0, p=0, q=1e-5)
    assert "near_isco" in strict_json(done.stdout)["flags"].split(",")
    assert "near_isco: " in done.stderr
    assert "q is not the mass ratio" in done.stderr


def test_a_over_isco_gives_the_row_of_a_spec(diskwake, tmp_path):
    disk = {"a_over_isco": 3.3, "chi": 0.123, "h0": 0.05, "p": 1.5, "q": 1}
    (tmp_path / "spec.json").write_text(json.dumps({"grid": disk}))
    subprocess.run([diskwake, "run", "spec.json", "-o", "t.h5"], cwd=tmp_path, check=True)
    table = subprocess.check_output([diskwake, "show", tmp_path / "t.h5", "--csv"], text=True)
    (row,) = csv.DictReader(table.splitlines())
    line = [diskwake, "point", "--json", *(f"--{name}={value}" for name, value in disk.items())]
    result = strict_json(subprocess.check_output(line))
    assert [result["a"], result["torque"]] == [float(row["a"]), float(row["torque"])]

    line[3] = "--a-over-isco=0.1"
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    assert (done.returncode, "with a_over_isco = 0.1 and chi = 0.123" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("words", "notice"),
    [
        ("point --h0 0.002 --e 0.2", r"diskwake point: this torque takes about [\d.]+ \w+ on one"),
        (
            "wake --h0 0.005 -o wake.h5",
            r"diskwake wake: this wake takes roughly [\d.]+ \w+ of core",
        ),
    ],
)
def test_long_work_tells_its_cost_first(diskwake, tmp_path, words, notice):
    line = [diskwake, *words.split(), "--a=50", "--chi=0", "--p=1", "--q=1"]
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        first = next((it for it in process.stderr if "warning" not in it), "")
        process.kill()
    assert re.match(notice, first)


def test_short_work_is_silent_and_a_refused_orbit_gives_its_size(diskwake):
    assert point(diskwake, e=0.02, p=0, q=0).stderr == ""
    (line,) = point(diskwake, a=100, h0=0.001, e=0.5).stderr.splitlines()
    assert re.search(r"too_many_modes: the orbit needs about \S+ modes and \S+ GB", line)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (
            "--h0 0.001 --modes 1e6 --method midpoint",
            r"negligible.*lower m_max \(--modes sets m_max\)",
        ),
        ("--h0 0.05 --modes 1e6", r"negligible.*lower the mode numbers \(see --modes"),
        ("--h0 0.05 --modes 5000 --n-r 1e6", r"negligible.*limit of 10 s.*see --modes"),
        ("--h0 0.001", r"radians .* past the limit of 1e\+07.*--r-min and --r-max"),
    ],
)
def test_an_oversized_wake_is_refused(diskwake, tmp_path, words, complaint):
    line = [diskwake, "wake", "-o", "w.h5", "--a=50", "--chi=0", "--p=1", "--q=1", *words.split()]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert re.search(complaint, done.stderr)
