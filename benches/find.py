"""Times whole `vestigia find` processes: `python3 benches/find.py INDEX [VESTIGIA]`.

Without the path of a binary, it builds one. Each time is the median of five runs.
"""

import json
import subprocess
import sys
from pathlib import Path

import harness

ROUNDS = 5
# Beside the saved patterns: gaps with agreement, a word's spelling, and the metre.
PATTERNS = [
    "a=[adj] ... b=[adj] ... [verb] ... [noun agrees:a] ... [noun agrees:b]",
    "[word:*que] [word:*que] $",
    "[noun before:bucolic] stop",
]


def main() -> None:
    if len(sys.argv) not in (2, 3):
        raise SystemExit(__doc__)
    vestigia = Path(sys.argv[2]) if len(sys.argv) == 3 else harness.build().vestigia
    files = sorted((harness.ROOT / "queries").glob("*.toml"))
    saved = [file for file in files if "\npattern = " in file.read_text(encoding="utf-8")]
    asked = {file.name: ["--file", str(file)] for file in saved}
    asked |= {pattern: [pattern] for pattern in PATTERNS}
    harness.header("pattern", "passages found", "seconds")
    for name, arguments in asked.items():
        command = [str(vestigia), "find", *arguments, "--index", sys.argv[1], "--format", "jsonl"]
        rates = subprocess.check_output([*command, "--count"]).splitlines()
        count = sum(json.loads(rate)["count"] for rate in rates)
        harness.row(f"`{name}`", f"{count:,}", f"{harness.median_seconds(command, ROUNDS):.2f}")


if __name__ == "__main__":
    main()
