"""What the benchmarks share: building, running and timing whole processes."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Command = Sequence[str | Path]


@dataclass(frozen=True)
class Programs:
    """The release builds of the command and of benches/search.rs."""

    vestigia: Path
    search: Path

    def warm(self, index: Path, *options: str) -> dict[str, Any]:
        """The report of the warm-query benchmark."""
        one_thread = os.environ | {"RAYON_NUM_THREADS": "1"}
        output = subprocess.check_output([self.search, index, *options], env=one_thread)
        report: dict[str, Any] = json.loads(output)
        return report


def build(checkout: Path = ROOT) -> Programs:
    command = ["cargo", "build", "--release", "--bins", "--bench", "search"]
    output = subprocess.check_output([*command, "--message-format=json"], cwd=checkout)
    messages = (json.loads(line) for line in output.splitlines())
    built = {m["target"]["name"]: Path(m["executable"]) for m in messages if m.get("executable")}
    return Programs(built["vestigia"], built["search"])


@dataclass(frozen=True)
class Cost:
    seconds: float
    # The peak resident set, which counts mapped files too.
    megabytes: float


def run(command: Command) -> float:
    """Runs a process that must succeed, discards its output, and returns its seconds."""
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def run_with_memory(command: Command) -> Cost:
    """As `run`. A fresh launcher keeps this script's own memory out of the child's peak."""
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], stdout=-3, stderr=-3, check=True);"
        "print(time.perf_counter() - start, resource.getrusage(-1).ru_maxrss / 1000)"
    )
    seconds, megabytes = subprocess.check_output([sys.executable, "-c", launcher, *command]).split()
    return Cost(float(seconds), float(megabytes))


def median_seconds(command: Command, rounds: int) -> float:
    return statistics.median(run(command) for _ in range(rounds))


def query_seconds(vestigia: Path, index: Path, rank: str, lines: Sequence[str]) -> float:
    """The mean, over some lines, of the median time of a whole `query` process."""
    queries: list[Command] = [
        [vestigia, "query", line, "--rank", rank, "--index", index] for line in lines
    ]
    return statistics.mean(median_seconds(query, 5) for query in queries)


def private_megabytes(command: Command) -> int:
    """The least limit on private writable memory (Linux's `ulimit -d`) that a command runs in."""
    # Printing a backtrace can hang a process that is out of memory.
    env = os.environ | {"RUST_BACKTRACE": "0"}
    for megabytes in range(1, 4096):
        limited = ["sh", "-c", f'ulimit -c 0; ulimit -d {megabytes * 1000} && exec "$@"', "sh"]
        done = subprocess.run([*limited, *command], capture_output=True, check=False, env=env)
        if done.returncode == 0:
            return megabytes
    raise SystemExit(f"{command} fails under any limit")


def disk_megabytes(folder: Path) -> float:
    return sum(file.stat().st_size for file in folder.iterdir()) / 1e6


def row(*cells: object) -> None:
    """Prints one row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))
