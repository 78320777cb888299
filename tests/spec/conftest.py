"""Runs the spec reader alone, through print_spec, on files that a test writes."""

import json
import subprocess

import pytest


class Reader:
    def __init__(self, program, folder):
        self.program, self.folder = program, folder

    def run(self, spec, table=None, indices=(), env=None):
        for name, content in {"spec.yaml": spec, "cases.csv": table}.items():
            if content is not None:
                data = content.encode() if isinstance(content, str) else content
                (self.folder / name).write_bytes(data)
        command = [self.program, self.folder / "spec.yaml", *map(str, indices)]
        return subprocess.run(
            command, capture_output=True, text=True, errors="replace", env=env, timeout=60
        )

    def read(self, spec, table=None, *, warning=None, **options):
        """Return count, hash, settings and points, and expect just the given warning."""
        done = self.run(spec, table, **options)
        assert done.returncode == 0, done.stderr
        if warning:
            assert ": warning: " in done.stderr
            assert warning in done.stderr
        else:
            assert done.stderr == ""
        return json.loads(done.stdout)

    def refuses(self, spec, place, words, table=None):
        """Expect one error, which starts with the place and holds the words."""
        done = self.run(spec, table)
        errors = [line for line in done.stderr.splitlines() if ": error: " in line]
        assert (done.returncode, done.stdout, len(errors)) == (2, "", 1), done.stderr
        assert errors[0].startswith(f"{self.folder / place}: error: ")
        assert words in errors[0]


@pytest.fixture
def reader(build, tmp_path):
    return Reader(build / "tests" / "spec" / "print_spec", tmp_path)
