"""Every C file of the library, the package and the program compiles against the headers of macOS.

The ziglang package carries Apple's headers and a Clang. Nothing is linked or run.
"""

import importlib.util
import json
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

# The first macOS for each processor that docs/install.md names. A newer call is an error.
APPLE_SILICON = "arm64-apple-macos11"
INTEL = "x86_64-apple-macos10.15"
SHIPPED = ("src", "tools/python", "tools/configure", "examples")


@pytest.fixture(scope="module")
def other_headers(tmp_path_factory):
    """A folder with the headers of the other libraries, since /usr/include also holds glibc's."""
    folder = tmp_path_factory.mktemp("headers")
    for name in ["gsl", "yaml.h"]:
        (folder / name).symlink_to(Path("/usr/include") / name)
    (folder / "features.h").touch()  # An HDF5 that was built on Linux includes it.

    # Debian's pyconfig.h only selects another file, by the Linux processor.
    python = Path(sysconfig.get_path("include"))
    shutil.copytree(python, folder / "python")
    for config in Path("/usr/include").glob(f"*-linux-*/{python.name}/pyconfig.h"):
        shutil.copy(config, folder / "python")
    return folder


@pytest.fixture(scope="module")
def complaints(other_headers, require):
    """complaints(target, words, folder) is what Clang says about a source file on macOS."""
    package = importlib.util.find_spec("ziglang")
    require(package, "the Python package ziglang")
    zig = Path(package.origin).parent
    (apple,) = zig.glob("lib/libc/include/any-darwin-any")
    headers = [zig / "lib/include", apple, other_headers, other_headers / "python"]
    clang = [zig / "zig", "clang", "-fsyntax-only", "-nostdinc", "-Wunguarded-availability"]
    clang += [f"-isystem{folder}" for folder in headers]

    def call(target, words, folder):
        command = [*clang, f"--target={target}", *words]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0 or done.stderr
        return done.stderr

    return call


@pytest.fixture(scope="module")
def sources(root, build):
    """Each shipped file's name and flags, once for each time that the build compiles it."""
    kept = ("-I", "-isystem", "-D", "-W", "-std", "-m")
    found = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = (build / entry["file"]).resolve()
        if any(path.is_relative_to(root / folder) for folder in SHIPPED):
            flags = [word for word in shlex.split(entry["command"]) if word.startswith(kept)]
            found.append([path, *flags])
    return found


def test_every_file_compiles_without_a_warning(root, build, complaints, sources):
    assert set((root / "src").rglob("*.c")) <= {words[0] for words in sources}
    report = ""
    for words in sources:
        only_intel = any(word.startswith("-mavx") for word in words[1:])
        # The vector paths differ only in lanes.h, so one file is enough for those with AVX.
        if only_intel and words[0].name != "solve.c":
            continue
        if only_intel or "__x86_64__" in words[0].read_text():
            report += complaints(INTEL, words, build)
        if not only_intel:
            report += complaints(APPLE_SILICON, words, build)
    assert not report, report


@pytest.mark.parametrize(
    ("header", "call", "exists"),
    [
        ("fcntl.h", "posix_fallocate(0, 0, 1)", False),
        ("time.h", "clock_nanosleep(CLOCK_MONOTONIC, 0, 0, 0)", False),
        ("fcntl.h", "fcntl(0, F_FULLFSYNC)", True),
        ("unistd.h", "(int)sysconf(_SC_PHYS_PAGES)", True),
    ],
)
def test_the_builds_flags_show_the_calls_of_macos_and_not_those_of_linux(
    build, complaints, sources, tmp_path, header, call, exists
):
    source = tmp_path / "call.c"
    source.write_text(f"#include <{header}>\nint main(void) {{ return {call}; }}\n")
    flags = [word for word in sources[0][1:] if word.startswith(("-D", "-std"))]
    assert (complaints(APPLE_SILICON, [source, *flags], build) == "") == exists
