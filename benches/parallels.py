"""The speed and memory of a book's parallels and of a comparison, on an index of the whole corpus.

python3 benches/parallels.py --index index
"""

import argparse
import json
import subprocess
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


def entries(binary: Path, index: Path, *options: str) -> set[tuple[str, ...]]:
    """Where each of the book's parallels begins, on both sides."""
    job = ["parallels", BOOK, "--earlier", "--format", "jsonl", *options]
    output = subprocess.run([binary, *job, "--index", index], capture_output=True, check=True)
    rows = map(json.loads, output.stdout.splitlines())
    return {(it["target"]["locus"], it["source"]["work"], it["source"]["locus"]) for it in rows}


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
    quick, exact = entries(binary, args.index), entries(binary, args.index, "--exact")
    print(f"\n`parallels --earlier` shows {len(quick & exact)} of the {len(exact)} of `--exact`.")


if __name__ == "__main__":
    main()
