"""The manual names only files that exist, and the README lists all its pages."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SOURCE_PATH = r"(?<![\w/.$-])(?:\.ci|docs|examples|include|slurm|src|surveys|tests|tools)/[\w/.*-]*"
# A word that the reader replaces, as in tests/install/release-VERSION.
PLACEHOLDER = r"VERSION|NAME"


def missing_paths(text):
    """Return the paths from the top of the source tree, or patterns of them, that match no file."""
    paths = {path.rstrip("./") for path in re.findall(SOURCE_PATH, text)}
    return sorted(it for it in paths if not (re.search(PLACEHOLDER, it) or any(ROOT.glob(it))))


def test_a_missing_path_is_found():
    text = "Run `tests/test_*.py`, build/src/x and tools/gone.sh. See src/physics/ or `src/x/y.h`."
    assert missing_paths(text) == ["src/x/y.h", "tools/gone.sh"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_source_path_exists(page):
    assert missing_paths(page.read_text(encoding="utf-8")) == []


def test_the_readme_lists_every_page():
    table = (ROOT / "README.md").read_text(encoding="utf-8").split("## Manual")[1]
    listed = re.findall(r"(?m)^\| \[.*\]\((docs/.*\.md)\) \|", table)
    assert sorted(ROOT / path for path in listed) == PAGES[1:]
