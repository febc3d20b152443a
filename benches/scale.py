"""Time, memory and disk at a tenth of the corpus, the corpus, and ten times it.

python3 benches/scale.py data/corpus

The tenth is every tenth row. The nine further copies are synthetic: in each row one word in five
is replaced by another word of the same file, so that they do not collapse into the same vectors.
"""

import argparse
import random
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import Command, build, disk_megabytes, header, query_seconds, row, run_with_memory

RANKS = ["grammar", "shape", "hybrid"]
# The first row of a file is in the corpus at every scale.
LINES = [f"vergil.aeneid:{book}.1" for book in range(1, 13)]


def varied(rows: list[str], rng: random.Random) -> list[str]:
    split = [(tag + end, text.split()) for tag, end, text in (r.partition(">") for r in rows)]
    pool = [word for _, words in split for word in words if word.isalpha()] or ["et"]
    return [
        " ".join(
            [tag, *(rng.choice(pool) if w.isalpha() and rng.random() < 0.2 else w for w in words)]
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


def main() -> None:
    parser = argparse.ArgumentParser(description="Vestigia at several sizes")
    parser.add_argument("corpus", type=Path, help="the folder that `vestigia fetch corpus` fills")
    parser.add_argument("--scales", type=float, nargs="+", default=[0.1, 1, 10])
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the indexes")
    args, programs = parser.parse_args(), build()
    if args.keep:
        args.keep.mkdir(parents=True, exist_ok=True)
    header(
        *["size", "passages", "distinct vectors", "`index`", "peak memory", "disk"],
        *["warm query", "recall", "warm exact", "`query` process", "by `shape`", "by `hybrid`"],
    )
    with tempfile.TemporaryDirectory() as scratch:
        texts, index = Path(scratch, "texts"), Path(scratch, "index")
        for scale in args.scales:
            write_corpus(args.corpus, texts, scale)
            cost = run_with_memory([programs.vestigia, "index", texts, "--index", index])
            info: Command = [programs.vestigia, "info", "--index", index]
            summary = subprocess.run(info, capture_output=True, text=True, check=True).stderr
            [vectors] = re.findall(r"distinct vectors: (\d+)", summary)
            report = programs.warm(index, "quick")
            processes = [query_seconds(programs.vestigia, index, rank, LINES) for rank in RANKS]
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
                *[f"{seconds * 1e3:.1f} ms" for seconds in processes],
            )
            shutil.rmtree(texts)
            if args.keep:
                shutil.move(index, args.keep / f"x{scale:g}")
            else:
                shutil.rmtree(index)


if __name__ == "__main__":
    main()
