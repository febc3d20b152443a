"""Time, memory and disk at a tenth of the corpus, the corpus, and ten times it.

python3 benches/scale.py data/corpus --keep indexes
python3 benches/scale.py --keep indexes    (only the queries, on the indexes that were kept)

The tenth is every tenth row. The nine further copies are synthetic: in each row one word in three
is replaced by another word of the same file, so that they have other vectors and pass for no copy.
"""

import argparse
import random
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import (
    Command,
    Programs,
    build,
    disk_megabytes,
    header,
    query_seconds,
    row,
    run_with_memory,
)
from recall import Recall

# The first row of a file is in the corpus at every scale.
LINES = [f"vergil.aeneid:{book}.1" for book in range(1, 13)]


def varied(rows: list[str], rng: random.Random) -> list[str]:
    split = [(tag + end, text.split()) for tag, end, text in (r.partition(">") for r in rows)]
    pool = [word for _, words in split for word in words if word.isalpha()] or ["et"]
    return [
        " ".join(
            [tag, *(rng.choice(pool) if w.isalpha() and rng.random() < 1 / 3 else w for w in words)]
        )
        for tag, words in split
    ]


def write_corpus(corpus: Path, folder: Path, scale: float) -> None:
    folder.mkdir()
    rng = random.Random(0)
    for file in sorted(corpus.glob("*.tess")):
        rows = [r for r in file.read_text(encoding="utf-8-sig").split("\n") if r.strip()]
        (folder / file.name).write_text("\n".join(rows[:: max(1, round(1 / scale))]), "utf-8")
        for copy in range(1, round(scale)):
            (folder / f"copy{copy}_{file.name}").write_text("\n".join(varied(rows, rng)), "utf-8")


def make_index(programs: Programs, corpus: Path, scale: float, folder: Path) -> None:
    """Leaves the index in the folder, in place of any earlier one and of its exact hits."""
    index = folder / f"x{scale:g}"
    shutil.rmtree(index, ignore_errors=True)
    Recall(programs.vestigia, index).forget()
    with tempfile.TemporaryDirectory() as scratch:
        texts = Path(scratch, "texts")
        write_corpus(corpus, texts, scale)
        cost = run_with_memory([programs.vestigia, "index", texts, "--index", index])
    info: Command = [programs.vestigia, "info", "--index", index]
    summary = subprocess.run(info, capture_output=True, text=True, check=True).stderr
    [vectors] = re.findall(r"distinct vectors: (\d+)", summary)
    report = programs.warm(index, "quick")
    row(
        f"× {scale:g}",
        f"{report['passages']:,}",
        f"{int(vectors):,}",
        f"{cost.seconds:.0f} s",
        f"{cost.megabytes:,.0f} MB",
        f"{disk_megabytes(index):,.0f} MB",
        f"{report['grammar']['ms']:.3f} ms",
        f"{report['grammar']['recall']:.4f}",
        f"{report['grammar']['exact_ms']:.2f} ms",
        f"{report['event_ms']:.1f} ms",
    )


def time_queries(vestigia: Path, index: Path, tuning: bool) -> list[str]:
    ranks = ["grammar", "event"]
    cells = [f"{query_seconds(vestigia, index, rank, LINES) * 1e3:.1f} ms" for rank in ranks]
    for rank in ["shape", "hybrid"]:
        recall, seconds = Recall(vestigia, index).measure(rank, tuning)
        cells.append(f"{query_seconds(vestigia, index, rank, LINES) * 1e3:.1f} ms")
        cells += [f"{seconds * 1e3:.1f} ms", f"{recall:.3f}"]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description="Vestigia at several sizes")
    parser.add_argument("corpus", type=Path, nargs="?", help="what `vestigia fetch corpus` fills")
    parser.add_argument("--scales", type=float, nargs="+", default=[0.1, 1, 10])
    parser.add_argument("--keep", type=Path, help="the folder of the indexes, made or to be made")
    parser.add_argument("--binary", type=Path, help="for kept indexes; by default, a release build")
    parser.add_argument("--tuning", action="store_true", help="use the lines for choosing widths")
    args = parser.parse_args()
    if not args.corpus and not args.keep:
        parser.error("name a corpus to index, or with --keep the indexes that were kept")
    if args.corpus and args.binary:
        parser.error("--binary is only for kept indexes")
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        if args.corpus:
            programs = build()
            folder.mkdir(parents=True, exist_ok=True)
            header(
                *["size", "passages", "distinct vectors", "`index`", "peak memory", "disk"],
                *["warm query", "recall", "warm exact", "warm `event`"],
            )
            for scale in args.scales:
                make_index(programs, args.corpus, scale, folder)
            print()
        vestigia = args.binary or build().vestigia
        elsewhere = ["in other works", "recall there"]
        with_recall = ["by `shape`", *elsewhere, "by `hybrid`", *elsewhere]
        header("size", "`query` process", "by `event`", *with_recall)
        for scale in args.scales:
            row(f"× {scale:g}", *time_queries(vestigia, folder / f"x{scale:g}", args.tuning))


if __name__ == "__main__":
    main()
