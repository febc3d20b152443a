"""Times whole `vestigia phrase` processes beside a `grammar` query.

Usage: `python3 benches/phrase.py INDEX [VESTIGIA]`. Without the path of a binary, it builds one.
Each time is the median of its runs, which alternate with those of the query.
"""

import statistics
import subprocess
import sys
from pathlib import Path

import harness

ROUNDS = 21
PHRASES = ["pallida mors", "arma virumque", "quo usque tandem", "et tamen non", "et in"]
OPTIONS = [[], ["--format", "jsonl"], ["-k", "10"], ["--count"]]


def main() -> None:
    if len(sys.argv) not in (2, 3):
        raise SystemExit(__doc__)
    vestigia = Path(sys.argv[2]) if len(sys.argv) == 3 else harness.build().vestigia
    index = ["--index", sys.argv[1]]
    query = [str(vestigia), "query", "vergil.aeneid:4.628", "--rank", "grammar", *index]
    harness.header("phrase", "places", "options", "ms", "times a `grammar` query")
    for phrase in PHRASES:
        command = [str(vestigia), "phrase", phrase, *index]
        rows = subprocess.check_output([*command, "--format", "jsonl"], stderr=subprocess.DEVNULL)
        for options in OPTIONS:
            pairs = [(harness.run([*command, *options]), harness.run(query)) for _ in range(ROUNDS)]
            own, beside = (statistics.median(times) for times in zip(*pairs, strict=True))
            places = f"{len(rows.splitlines()):,}"
            harness.row(
                phrase, places, " ".join(options), f"{1e3 * own:.0f}", f"{own / beside:.1f}"
            )


if __name__ == "__main__":
    main()
