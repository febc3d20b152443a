"""Times this checkout beside an earlier release, in one run and on one corpus.

Usage: `python3 benches/release.py CORPUS [COMMIT]`. The release is built from git, and each program
indexes the corpus for itself, under `target/beside`. Runs of the two alternate, and a time is a median.
"""

import shutil
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import harness

RELEASE = "d561ccf"
LINES = [
    "vergil.aeneid:4.628",
    "lucan.bellum_civile:1.98",
    "statius.thebaid:5.210",
    "ovid.amores:2.6.1",
    "tacitus.annales:1.1#2",
]
HEAVY_CLIENTS = 16
# The server is on loopback, whatever proxy is set.
OPENER = build_opener(ProxyHandler({}))


@dataclass(frozen=True)
class Side:
    programs: harness.Programs
    index: Path

    def command(self, *arguments: str) -> harness.Command:
        return [self.programs.vestigia, *arguments, "--index", self.index]


def checkout(commit: str, folder: Path) -> Path:
    """The tree of a commit."""
    if not folder.exists():
        folder.mkdir(parents=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=harness.ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def report(work: str, values: Sequence[float], unit: str) -> None:
    old, new = values
    harness.row(work, f"{old:.3g} {unit}", f"{new:.3g} {unit}", f"{new / old:.2f}")


def milliseconds(runs: Sequence[Callable[[], float]], rounds: int) -> list[float]:
    """The median time of each of some runs, which take turns."""
    times = [[run() for run in runs] for _ in range(rounds)]
    return [1e3 * statistics.median(own) for own in zip(*times, strict=True)]


def means(rows: Sequence[Sequence[float]]) -> list[float]:
    return [statistics.mean(column) for column in zip(*rows, strict=True)]


def time_queries(sides: Sequence[Side], options: Sequence[str]) -> list[float]:
    commands = [[side.command("query", line, *options) for side in sides] for line in LINES]
    return means([milliseconds([partial(harness.run, it) for it in both], 7) for both in commands])


@contextmanager
def serving(side: Side) -> Iterator[str]:
    command = side.command("serve", "--port", "0")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield server.stdout.readline().decode().strip() if server.stdout else ""
        finally:
            server.kill()


def ask(url: str, route: str, **params: object) -> float:
    start = time.perf_counter()
    with OPENER.open(f"{url}api/{route}?{urlencode(params)}", timeout=60) as reply:
        reply.read()
    return time.perf_counter() - start


def click(url: str, line: str) -> float:
    """What the page asks for when a line is clicked."""
    return ask(url, "kinds", q=line, k=2, earlier="true", explain="true", context=3)


def time_clicks(urls: Sequence[str]) -> list[float]:
    return means([milliseconds([partial(click, url, line) for url in urls], 7) for line in LINES])


def clicks_beside_heavy_clients(url: str) -> float:
    """Each client asks for one exact search after another, and at once again when it is refused."""
    done = threading.Event()

    def keep_asking() -> None:
        while not done.is_set():
            with suppress(HTTPError, OSError):
                ask(url, "query", q=LINES[0], rank="event", exact="true")
            time.sleep(0.05)

    for _ in range(HEAVY_CLIENTS):
        threading.Thread(target=keep_asking, daemon=True).start()
    time.sleep(1)
    try:
        return time_clicks([url])[0]
    finally:
        done.set()


def main() -> None:
    if len(sys.argv) not in (2, 3):
        raise SystemExit(__doc__)
    commit = sys.argv[2] if len(sys.argv) == 3 else RELEASE
    folder = harness.ROOT / "target" / "beside"
    old = Side(harness.build(checkout(commit, folder / commit)), folder / "index-old")
    sides = [old, Side(harness.build(), folder / "index-new")]
    harness.header("work", commit, "this checkout", "ratio")

    for side in sides:
        shutil.rmtree(side.index, ignore_errors=True)
    costs = [harness.run_with_memory(side.command("index", sys.argv[1])) for side in sides]
    report("labelling and indexing", [cost.seconds for cost in costs], "s")
    report("the index", [harness.disk_megabytes(side.index) for side in sides], "MB")
    for rank in ["all", "grammar", "shape", "hybrid"]:
        report(f"`query --rank {rank}`", time_queries(sides, ["--rank", rank]), "ms")
    for arguments in [
        ["parallels", "lucan:1", "--earlier"],
        ["compare", "--target", "lucan", "--source", "vergil.aeneid", "--rank", "hybrid"],
    ]:
        runs = [partial(harness.run, side.command(*arguments)) for side in sides]
        report(f"`{' '.join(arguments)}`", [it / 1e3 for it in milliseconds(runs, 3)], "s")
        peaks = [harness.run_with_memory(side.command(*arguments)).megabytes for side in sides]
        report("its memory", peaks, "MB")
    with serving(sides[0]) as old_url, serving(sides[1]) as url:
        report("a click in the page", time_clicks([old_url, url]), "ms")
        beside = clicks_beside_heavy_clients(url)
        harness.row(f"a click beside {HEAVY_CLIENTS} heavy clients", "", f"{beside:.3g} ms", "")
    warm = [side.programs.warm(side.index)["learnt"] for side in sides]
    for name in warm[1]:
        report(f"warm `{name}`", [own[name]["ms"] for own in warm], "ms")
        report("its recall", [own[name]["recall"] for own in warm], "")


if __name__ == "__main__":
    main()
