"""What tools/setup.sh asks apt for. apt-get and sudo are stand-ins that only record their calls."""

import os
import shutil
import subprocess

import pytest


@pytest.fixture
def prepare(root, tmp_path):
    """Run the set-up of quickstart.sh with a library hidden; return it, and apt's calls."""
    calls = tmp_path / "calls"
    calls.touch()

    def call(hidden="nothing", apt_status=0):
        scripts = {
            "apt-get": f'echo "$*" >>"{calls}"; exit {apt_status}',
            "sudo": 'exec "$@"',
            "pkg-config": f'[ "$2" != {hidden} ] && exec {shutil.which("pkg-config")} "$@"',
        }
        for name, text in scripts.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
            (tmp_path / name).chmod(0o755)
        done = subprocess.run(
            ["bash", "-ec", "source tools/setup.sh; note_program_packages; install_packages"],
            cwd=root,
            env=os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"},
            capture_output=True,
            text=True,
        )
        return done, calls.read_text().splitlines()

    return call


def test_nothing_is_installed_where_everything_is_there(prepare):
    done, calls = prepare()
    assert (done.returncode, calls) == (0, [])


def test_only_what_is_missing_is_installed(prepare):
    done, (update, install) = prepare(hidden="yaml-0.1")
    assert done.returncode == 0
    assert update.endswith(" update")
    assert install.endswith(" --no-install-recommends libyaml-dev")


def test_a_failed_installation_says_what_to_do(prepare):
    done, _ = prepare(hidden="yaml-0.1", apt_status=100)
    assert done.returncode == 1
    assert "libyaml-dev" in done.stdout
    assert "Load their modules" in done.stderr
