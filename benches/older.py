"""The exact `hybrid` comparisons beside an older binary's, in one run.

python3 benches/older.py OLD_BINARY data/corpus --index index

Each binary searches an index of its own making, and they take turns, so that both meet the same
machine. Without `--index`, only the two epics are indexed and compared.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from harness import Command, build, header, row, run, run_with_memory

LUCAN = "lucan.bellum_civile"
HYBRID = ["--rank", "hybrid", "--per-line", "10", "--format", "jsonl"]
EPICS = ["compare", "--target", LUCAN, "--source", "vergil.aeneid", *HYBRID]
BOOK = ["compare", "--target", f"{LUCAN}:1", "--source", "*", "--not-in", LUCAN, *HYBRID]
PARALLELS = ["parallels", f"{LUCAN}:1", "--all", "--per-line", "10", "--format", "jsonl"]


def make_index(binary: Path, texts: list[Path], index: Path) -> Command:
    """Returns the flag that names it."""
    run([binary, "index", *texts, "--index", index])
    return ["--index", index]


def time_epics(binaries: list[Path], corpus: Path, scratch: Path, rounds: int) -> None:
    texts = [*corpus.glob(f"{LUCAN}*.tess"), *corpus.glob("vergil.aeneid*.tess")]
    commands: list[Command] = [
        [binary, *EPICS, *make_index(binary, texts, scratch / f"epics{nth}")]
        for nth, binary in enumerate(binaries)
    ]
    turns = [[run(command) for command in commands] for _ in range(rounds)]
    before, now = (statistics.median(seconds) for seconds in zip(*turns, strict=True))
    row("Lucan against the Aeneid", f"{before:.2f} s", f"{now:.2f} s", f"{before / now:.2f}")


def time_book(older: Path, older_index: Command, binary: Path, index: Path) -> None:
    before = run_with_memory([older, *BOOK, *older_index])
    for command in [BOOK, PARALLELS]:
        now = run_with_memory([binary, *command, "--index", index])
        costs = [f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in (before, now)]
        ratio = f"{before.seconds / now.seconds:.1f}"
        row(f"Lucan 1 against the corpus, now by `{command[0]}`", *costs, ratio)


def main() -> None:
    parser = argparse.ArgumentParser(description="`hybrid` comparisons beside an older binary's")
    parser.add_argument("older", type=Path, help="the older binary")
    parser.add_argument("corpus", type=Path, help="the folder that `vestigia fetch corpus` fills")
    parser.add_argument("--index", type=Path, help="our index of the whole corpus")
    parser.add_argument("--binary", type=Path, help="by default, a release build is made")
    parser.add_argument("--rounds", type=int, default=7)
    args = parser.parse_args()
    binary = args.binary or build().vestigia
    header("work", "older `compare`", "now", "times as fast")
    with tempfile.TemporaryDirectory() as scratch:
        time_epics([args.older, binary], args.corpus, Path(scratch), args.rounds)
        if args.index:
            older_index = make_index(args.older, [args.corpus], Path(scratch, "whole"))
            time_book(args.older, older_index, binary, args.index)


if __name__ == "__main__":
    main()
