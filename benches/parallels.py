"""`vestigia parallels` on an index of the whole corpus: its speed, and what its strengths are worth.

python3 benches/parallels.py speed --index index
python3 benches/parallels.py thresholds --index index valerius1-all.csv
python3 benches/parallels.py lucan --index index data/benchmarks/bench4.txt
"""

import argparse
import csv
import itertools
import json
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import Command, build, header, row, run, run_with_memory

Row = dict[str, Any]
# A target's locus, a source's work, and its locus.
Pair = tuple[str, str, str]

LUCAN = "lucan.bellum_civile"
AENEID = "vergil.aeneid"
# The works in which the table of Valerius's parallels looks.
EPICS = {
    "Vergil": AENEID,
    "Ovid": "ovid.metamorphoses",
    "Lucan": LUCAN,
    "Statius": "statius.thebaid",
}
LIMITS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5]
STRENGTHS = ["strong", "likely", "faint"]


def pair_of(hit: Row) -> Pair:
    return (hit["target"]["locus"], hit["source"]["work"], hit["source"]["locus"])


def read_rows(path: Path) -> list[Row]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def valerius_pairs(known: dict[str, str]) -> Iterator[Pair]:
    work, book = EPICS[known["Intertext: Author"]], known["Intertext: Book"]
    sources = range(int(known["Intertext: Line Start"]), int(known["Intertext: Line End"]) + 1)
    for target in range(int(known["VF: Line Start"]), int(known["VF: Line End"]) + 1):
        yield from ((f"1.{target}", work, f"{book}.{source}") for source in sources)


class Bench:
    def __init__(self, binary: Path, index: Path, scratch: Path) -> None:
        self.binary, self.index, self.out = binary, index, scratch / "out"

    def command(self, *args: str | Path) -> Command:
        return [self.binary, *args, "--index", self.index]

    def top_ten(self, book: str, *options: str) -> Command:
        everything = ["--all", "--per-line", "10", "--format", "jsonl"]
        return self.command("parallels", book, *everything, *options, "-o", self.out)

    def hits(self, book: str, *options: str) -> list[Row]:
        run(self.top_ten(book, *options))
        return read_rows(self.out)

    def speed(self) -> None:
        book = f"{LUCAN}:1"
        header("Lucan 1 against the corpus", "time", "peak memory", "share of the exact top 10")
        sides = ["--target", book, "--source", "*", "--not-in", LUCAN, "--rank", "hybrid"]
        cost = run_with_memory(self.command("compare", *sides, "--format", "jsonl", "-o", self.out))
        exact = {pair_of(hit) for hit in read_rows(self.out)}
        row("`compare --rank hybrid`", f"{cost.seconds:.1f} s", f"{cost.megabytes:.0f} MB", "100%")
        cost = run_with_memory(self.top_ten(book))
        share = len(exact & {pair_of(hit) for hit in read_rows(self.out)}) / len(exact)
        figures = [f"{cost.seconds:.1f} s", f"{cost.megabytes:.0f} MB", f"{share:.1%}"]
        row("`parallels --all --per-line 10`", *figures)
        for options in [[], ["--earlier"], ["--earlier", "--format", "html"]]:
            cost = run_with_memory(self.command("parallels", book, *options))
            name = " ".join(["parallels", *options])
            row(f"`{name}`", f"{cost.seconds:.1f} s", f"{cost.megabytes:.0f} MB", "")

    def thresholds(self, table: Path) -> None:
        """How many hits in the four epics a commentator notes, in each band of `by_chance`."""
        noted = {pair for known in read_csv(table) for pair in valerius_pairs(known)}
        hits = self.hits("valerius_flaccus.argonautica:1", "--earlier")
        header("by chance", "hits", "in the four epics", "noted", "share")
        for low, high in itertools.pairwise([0, *LIMITS]):
            band = [hit for hit in hits if low <= hit["by_chance"] < high]
            judged = [hit for hit in band if hit["source"]["work"] in EPICS.values()]
            found = sum(pair_of(hit) in noted for hit in judged)
            share = found / max(len(judged), 1)
            row(f"{low} to {high}", len(band), len(judged), found, f"{share:.0%}")

    def lucan(self, benchmark: Path) -> None:
        """The best strength of each row that cites a commentator, by the lines that it quotes."""
        sides = ["--target", f"{LUCAN}:1", "--source", AENEID]
        run(self.command("eval", benchmark, *sides, "--ranks", self.out))
        lines = benchmark.read_text(encoding="utf-8").splitlines()
        rows = [it for it in read_csv(self.out) if it["reading"] == "quoted"]
        # The benchmark's last column names the commentators.
        rows = [it for it in rows if lines[int(it["line"]) - 1].rpartition("\t")[2].strip('" ')]
        known = [self.pairs(it["target"], it["source"]) for it in rows]
        header(
            "searched", "strength", "hits", "in the Aeneid", f"of {len(known)} commentators' rows"
        )
        for options in [["--earlier"], ["--in", AENEID]]:
            hits = self.hits(f"{LUCAN}:1", *options)
            levels = {pair_of(hit): STRENGTHS.index(hit["strength"]) for hit in hits}
            found = [[levels[it] for it in pairs if it in levels] for pairs in known]
            best = Counter(min(of_row) for of_row in found if of_row)
            for level, strength in enumerate(STRENGTHS):
                works = [hit["source"]["work"] for hit in hits if hit["strength"] == strength]
                row(
                    f"`{' '.join(options)}`", strength, len(works), works.count(AENEID), best[level]
                )

    def pairs(self, targets: str, sources: str) -> list[Pair]:
        return list(itertools.product(self.loci(targets), [AENEID], self.loci(sources)))

    def loci(self, lines: str) -> list[str]:
        """None for a row that `eval` could not place."""
        export = self.command("export", lines, "--format", "jsonl")
        output = subprocess.check_output(export) if lines else b""
        return [json.loads(line)["locus"] for line in output.splitlines()]


def main() -> None:
    parser = argparse.ArgumentParser(description="The speed and the strengths of `parallels`")
    parser.add_argument("what", choices=["speed", "thresholds", "lucan"])
    parser.add_argument("known", type=Path, nargs="?", help="the list of known parallels")
    parser.add_argument("--index", type=Path, required=True, help="an index of the whole corpus")
    parser.add_argument("--binary", type=Path, help="by default, a release build is made")
    args = parser.parse_intermixed_args()
    if (args.what == "speed") != (args.known is None):
        parser.error("`thresholds` and `lucan` take a list of known parallels, and `speed` none")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.binary or build().vestigia, args.index, Path(scratch))
        if args.what == "speed":
            bench.speed()
        elif args.what == "thresholds":
            bench.thresholds(args.known)
        else:
            bench.lucan(args.known)


if __name__ == "__main__":
    main()
