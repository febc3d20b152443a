"""The time that a search for a scene and a comparison of scenes take, as whole processes.

python3 benches/scenes.py --binary target/release/vestigia --index index

The index must hold the whole corpus. The queries are forty lines each, of narration and of speech.
Recall is the share of the ten hits of `--exact` that the usual search's hits overlap.
"""

import argparse
import json
import subprocess
from pathlib import Path

from harness import Command, header, median_seconds, row

RANGES = ["Aen. 1.81-120", "Aen. 4.590-629", "Luc. 3.538-577", "Ov. Met. 8.611-650"]
PAIR = ["--target", "statius.thebaid", "--source", "vergil.aeneid"]


def hits(command: Command) -> list[set[tuple[str, str]]]:
    """The lines of each hit, each with its work."""
    output = subprocess.check_output([*command, "--format", "jsonl"])
    rows = [json.loads(line) for line in output.splitlines()]
    return [{(hit["work"], line) for line in hit["text"].split("\n")} for hit in rows]


def recall(command: Command) -> float:
    found = set().union(*hits(command))
    exact = hits([*command, "--exact"])
    return sum(not found.isdisjoint(hit) for hit in exact) / len(exact)


def main() -> None:
    parser = argparse.ArgumentParser(description="The speed of the search for scenes")
    parser.add_argument("--binary", type=Path, required=True, help="a release build")
    parser.add_argument("--index", type=Path, required=True, help="an index of the corpus")
    args = parser.parse_args()
    header("process", "time", "recall")
    for lines in RANGES:
        query = [args.binary, "query", lines, "--index", args.index]
        seconds = median_seconds(query, 9)
        row(f'`query "{lines}"`', f"{seconds * 1000:.0f} ms", f"{recall(query):.1f}")
    compare = [args.binary, "compare", "--scenes", *PAIR, "--index", args.index]
    row("`compare --scenes`, Thebaid against Aeneid", f"{median_seconds(compare, 3):.2f} s", "")


if __name__ == "__main__":
    main()
