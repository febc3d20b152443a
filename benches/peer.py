"""Vestigia beside FAISS, on the same vectors and threads in one run.

pip install -r benches/requirements.txt
python3 benches/peer.py data/corpus
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import faiss  # type: ignore[import-untyped, unused-ignore]
import numpy as np
import numpy.typing as npt
import scipy.io
import scipy.sparse

from harness import (
    Command,
    Programs,
    build,
    disk_megabytes,
    header,
    median_seconds,
    private_megabytes,
    query_seconds,
    row,
    run,
    run_with_memory,
)

Vectors = npt.NDArray[np.float32]
# As in search.rs.
QUERIES = 2000
THREADS = os.cpu_count() or 1


def seconds_of(action: Callable[[], object], rounds: int = 1) -> list[float]:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return times


class Bench:
    def __init__(self, programs: Programs, corpus: Path, scratch: Path) -> None:
        self.programs, self.corpus, self.scratch = programs, corpus, scratch
        self.whole, self.epics = scratch / "whole", scratch / "epics"

    def command(self, index: Path, *args: str | Path) -> Command:
        return [self.programs.vestigia, *args, "--index", index]

    def vectors(self, index: Path) -> Vectors:
        """A vector a passage, scaled so that the paper's score is one dot product."""
        path = self.scratch / "vectors.mtx"
        run(self.command(index, "export", "*", "--vectors", path))
        sparse = scipy.sparse.coo_array(scipy.io.mmread(path), dtype=np.float32)
        counts: Vectors = sparse.toarray()
        names = path.with_suffix(".columns.txt").read_text().split()
        for links in range(3):
            block = [name.count(">") == links for name in names]
            lengths = np.linalg.norm(counts[:, block], axis=1, keepdims=True)
            counts[:, block] /= np.maximum(lengths, 1) * np.sqrt(3)
        return np.ascontiguousarray(counts)

    def two_epics(self) -> None:
        files = [*self.corpus.glob("vergil.aeneid.*"), *self.corpus.glob("lucan.*")]
        row("`index` of the two epics", f"{run(self.command(self.epics, 'index', *files)):.1f} s")
        vectors = self.vectors(self.epics)
        names = (self.scratch / "vectors.rows.txt").read_text().split()
        is_lucan = np.array([name.startswith("lucan") for name in names])
        lucan, flat = vectors[is_lucan], faiss.IndexFlatIP(vectors.shape[1])
        flat.add(vectors[~is_lucan])
        faiss.omp_set_num_threads(THREADS)
        peer = statistics.median(seconds_of(lambda: flat.search(lucan, 10), 9))
        sides = ["--target", "lucan.*", "--source", "vergil.*"]
        for rank, form, rounds in [
            ("grammar", "table", 9),
            ("grammar", "jsonl", 9),
            ("grammar", "csv", 9),
            ("shape", "jsonl", 3),
            ("hybrid", "jsonl", 3),
        ]:
            options = ["--per-line", "10", "--rank", rank, "--format", form]
            compare = self.command(self.epics, "compare", *sides, *options)
            ours = median_seconds(compare, rounds)
            beside = f"flat search alone {peer:.3f} s; ours is {ours / peer:.2f} times that"
            row(
                f"`compare` process, `{rank}`, as `{form}`",
                f"{ours:.3f} s, {run_with_memory(compare).megabytes:.0f} MB",
                beside if rank == "grammar" else "",
            )
        above = ["--rank", "grammar", "--min-score", "0.8"]
        cost = run_with_memory(self.command(self.epics, "compare", *sides, *above))
        row("`compare --min-score 0.8`", f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB")

    def whole_corpus(self) -> None:
        cost = run_with_memory(self.command(self.whole, "index", self.corpus))
        vectors = self.vectors(self.whole)
        queries = vectors[np.arange(QUERIES) * len(vectors) // QUERIES]
        distinct = np.unique(vectors, axis=0)
        np.random.default_rng(0).shuffle(distinct)
        graph = faiss.IndexHNSWFlat(distinct.shape[1], 16, faiss.METRIC_INNER_PRODUCT)
        graph.hnsw.efConstruction = 100
        faiss.omp_set_num_threads(THREADS)
        [building] = seconds_of(lambda: graph.add(distinct))
        row(
            f"`index` of {len(vectors):,} passages, {len(distinct):,} distinct vectors",
            f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB; {disk_megabytes(self.whole):.0f} MB on disk",
            f"graph alone {building:.0f} s; ours is {cost.seconds / building:.2f} times that",
        )
        faiss.omp_set_num_threads(1)
        self.warm(graph, distinct, queries)
        self.processes(graph, queries)

    def warm(self, graph: faiss.IndexHNSWFlat, distinct: Vectors, queries: Vectors) -> None:
        report = self.programs.warm(self.whole)
        ours, flat = report["grammar"], faiss.IndexFlatIP(distinct.shape[1])
        flat.add(distinct)
        tenth = flat.search(queries, 10)[0][:, -1:]
        for width in [10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 64, 96, 128, 256]:
            graph.hnsw.efSearch = width
            recall = (graph.search(queries, 10)[0] >= tenth - 1e-6).mean()
            if recall >= ours["recall"]:
                break
        peer = min(seconds_of(lambda: graph.search(queries, 10), 3)) / QUERIES * 1e3
        row(
            "warm top 10 by graph",
            f"{ours['ms']:.3f} ms, recall {ours['recall']:.4f}",
            f"{peer:.3f} ms, recall {recall:.4f} (efSearch {width})",
        )
        singly = seconds_of(lambda: [flat.search(query[None], 10) for query in queries[:200]], 3)
        row("warm exact top 10", f"{ours['exact_ms']:.2f} ms", f"{min(singly) / 200 * 1e3:.2f} ms")
        speed, bandwidth = len(distinct) * 32 / ours["exact_ms"] / 1e6, report["bandwidth"]
        row(
            "bytes scanned a second",
            f"{speed:.0f} GB; a plain read gives {bandwidth['cache_12_mb']:.0f} GB from 12 MB"
            f" and {bandwidth['memory_512_mb']:.0f} GB from 512 MB",
        )
        for text, found in report["filters"].items():
            result = f"{found['ms']:.3f} ms, recall {found['recall']:.4f}"
            row(f"filter `{text}`, passing {found['passes']:.2%}", result)
        for rank, found in report["learnt"].items():
            row(f"warm `{rank}` query", f"{found['ms']:.1f} ms, recall {found['recall']:.3f}")

    def processes(self, graph: faiss.IndexHNSWFlat, queries: Vectors) -> None:
        path = str(self.scratch / "graph.faiss")
        faiss.write_index(graph, path)
        loads = seconds_of(lambda: faiss.read_index(path).search(queries[:1], 10), 5)
        peer = f"load and search {statistics.median(loads) * 1e3:.0f} ms"
        for name, args in [
            ("by reference", ["Luc. 1.6"]),
            ("by text", ["Litora litoribus contraria, fluctibus undas"]),
            ("filtered", ["Aen. 4.628", "--filter", "lemma:signum -bellum"]),
        ]:
            query = self.command(self.whole, "query", *args, "--rank", "grammar")
            ours = (
                f"{median_seconds(query, 21) * 1e3:.1f} ms, {private_megabytes(query)} MB private"
            )
            row(f"`query` process, {name}", ours, peer if name == "by reference" else "")
        lines = [f"Luc. 1.{line}" for line in range(6, 695, 33)]
        grammar = query_seconds(self.programs.vestigia, self.whole, "grammar", lines)
        for rank in ["shape", "hybrid", "event"]:
            seconds = query_seconds(self.programs.vestigia, self.whole, rank, lines)
            memory = private_megabytes(self.command(self.whole, "query", lines[0], "--rank", rank))
            row(
                f"`query` process, `{rank}`, {len(lines)} lines of Lucan",
                f"{seconds * 1e3:.1f} ms, {seconds / grammar:.1f} times `grammar`; {memory} MB private",
            )

    def other_commands(self) -> None:
        patterns = self.command(self.whole, "patterns", "livy.*")
        row("`patterns` of all of Livy", f"{median_seconds(patterns, 3):.2f} s")
        ovid = sorted(self.corpus.glob("ovid.metamorphoses.*"))
        # Rebuilding drops the work's vectors too, so that adding it has all its work to do.
        run(self.command(self.whole, "remove", "ovid.metamorphoses"))
        run(self.command(self.whole, "verify", "--repair"))
        row("adding the Metamorphoses", f"{run(self.command(self.whole, 'index', *ovid)):.1f} s")
        livy = sorted(self.corpus.glob("livy.*"))
        words = sum(len(line.partition(">")[2].split()) for f in livy for line in f.open())
        seconds = median_seconds([self.programs.vestigia, "label", *livy, "--format", "sexpr"], 3)
        row("`label` of all of Livy", f"{words / seconds:,.0f} words a second")


def main() -> None:
    parser = argparse.ArgumentParser(description="Vestigia beside FAISS")
    parser.add_argument("corpus", type=Path, help="the folder that `vestigia fetch corpus` fills")
    corpus = parser.parse_args().corpus
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(build(), corpus, Path(scratch))
        header("work", "Vestigia", f"FAISS {faiss.__version__}")
        bench.two_epics()
        bench.whole_corpus()
        bench.other_commands()


if __name__ == "__main__":
    main()
