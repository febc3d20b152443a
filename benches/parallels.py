"""The speed and memory of a book's parallels and of a comparison, on an index of the whole corpus.

python3 benches/parallels.py --index index
"""

import argparse
import tempfile
from pathlib import Path

from harness import build, header, row, run_with_memory

BOOK = "lucan.bellum_civile:1"
JOBS = [
    ["compare", "--target", "lucan.bellum_civile", "--source", "vergil.aeneid"],
    ["compare", "--target", BOOK, "--source", "*", "--not-in", "lucan.*"],
    ["parallels", BOOK],
    ["parallels", BOOK, "--earlier"],
    ["parallels", BOOK, "--earlier", "--format", "html"],
]


def main() -> None:
    parser = argparse.ArgumentParser(description="The speed of `parallels` and `compare`")
    parser.add_argument("--index", type=Path, required=True, help="an index of the whole corpus")
    parser.add_argument("--binary", type=Path, help="by default, a release build is made")
    args = parser.parse_args()
    binary = args.binary or build().vestigia
    header("command", "time", "peak memory")
    with tempfile.TemporaryDirectory() as scratch:
        for job in JOBS:
            out = Path(scratch, "out")
            cost = run_with_memory([binary, *job, "--index", args.index, "-o", out])
            row(f"`{' '.join(job)}`", f"{cost.seconds:.1f} s", f"{cost.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
