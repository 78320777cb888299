"""Usage: tally.py REPORT_FOLDER [FAILED_STAGE...]. Add up the reports of meson and pytest."""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree


def outcomes(folder: Path) -> Iterator[str]:
    """Yield "passed", "failed" or "skipped" for each test."""
    for report in folder.glob("*.json"):
        for line in report.read_text(encoding="utf-8").splitlines():
            yield {"OK": "passed", "SKIP": "skipped"}.get(json.loads(line)["result"], "failed")
    for report in folder.glob("*.xml"):
        for case in ElementTree.parse(report).iter("testcase"):
            tags = {child.tag for child in case}
            if tags & {"failure", "error"}:
                yield "failed"
            else:
                yield "skipped" if "skipped" in tags else "passed"


def main() -> int:
    """Print the closing line. A stage that failed without a report counts as one failure."""
    folder, *failed_stages = sys.argv[1:]
    count = Counter(outcomes(Path(folder)))
    failed = max(count["failed"], len(failed_stages))
    if failed_stages:
        print("Failed:", ", ".join(failed_stages))
    skipped = f", {count['skipped']} skipped" if count["skipped"] else ""
    print(f"{count['passed']} passed, {failed} failed{skipped}")
    return int(failed > 0 or count["passed"] == 0)


if __name__ == "__main__":
    sys.exit(main())
