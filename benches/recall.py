"""How many of the exact top ten a `query` process finds, on the indexes of scale.py.

The queries' own works are left out, with their copies, or a line's nine variants would be its hits.
`query --exact` takes a minute on the largest index. `compare` gives the same hits for all the
queries at once, so it is run on a batch of works at a time, and its scores are kept beside the index.
"""

import json
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import Command

# How many queries each work gives. Widths are chosen on the second set, and the first is reported.
REPORTED = {"lucan.bellum_civile": 45, "tacitus.annales": 15}
TUNING = {"valerius_flaccus.argonautica": 45, "cicero.de_officiis": 15}
WORKS = REPORTED | TUNING
TOP = 10
# `compare` holds its sources in memory.
BATCH_PASSAGES = 200_000

# For each query, by its reference, the scores of its exact hits.
Scores = dict[str, list[float]]


def repeated(flag: str, values: list[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]


class Recall:
    def __init__(self, vestigia: Path, index: Path) -> None:
        self.vestigia, self.index = vestigia, index

    def measure(self, rank: str, tuning: bool) -> tuple[float, float]:
        """The recall, and the mean seconds. A hit counts if it scores as high as the true tenth."""
        elsewhere = repeated("--not-in", [f"*{work}" for work in WORKS])
        found, wanted, seconds = 0, 0, []
        for line, exact in self.exact_scores(rank).items():
            if line.partition(":")[0] in (TUNING if tuning else REPORTED):
                start = time.perf_counter()
                hits = self.rows("query", line, "--rank", rank, "-k", str(TOP), *elsewhere)
                seconds.append(time.perf_counter() - start)
                found += sum(hit["score"] >= exact[-1] for hit in hits)
                wanted += len(exact)
        return found / wanted, statistics.mean(seconds)

    def forget(self) -> None:
        for file in self.index.parent.glob(f"{self.index.name}-exact-*.json"):
            file.unlink()

    def exact_scores(self, rank: str) -> Scores:
        file = self.index.with_name(f"{self.index.name}-exact-{rank}.json")
        if not file.exists():
            file.write_text(json.dumps(self.compare(rank)), "utf-8")
        scores: Scores = json.loads(file.read_text("utf-8"))
        return scores

    def compare(self, rank: str) -> Scores:
        lines = list(self.lines())
        scores: Scores = {line: [] for line in lines}
        for works in self.batches():
            sides = [*repeated("--target", lines), *repeated("--source", works)]
            for pair in self.rows("compare", *sides, "--rank", rank, "--per-line", str(TOP)):
                scores["{work}:{locus}".format(**pair["target"])].append(pair["score"])
        return {line: sorted(of_line, reverse=True)[:TOP] for line, of_line in scores.items()}

    def lines(self) -> Iterator[str]:
        for work, count in WORKS.items():
            loci = [passage["locus"] for passage in self.rows("export", work)]
            yield from (f"{work}:{loci[nth * len(loci) // count]}" for nth in range(count))

    def batches(self) -> Iterator[list[str]]:
        batch: list[str] = []
        passages = 0
        for work in self.rows("info"):
            if work["work"].endswith(tuple(WORKS)):
                continue
            if passages > BATCH_PASSAGES:
                yield batch
                batch, passages = [], 0
            batch.append(work["work"])
            passages += work["passages"]
        yield batch

    def rows(self, *args: str) -> list[dict[str, Any]]:
        command: Command = [self.vestigia, *args, "--format", "jsonl", "--index", self.index]
        output = subprocess.run(command, capture_output=True, check=True).stdout
        return [json.loads(line) for line in output.splitlines()]
