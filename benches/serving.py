#!/usr/bin/env python3
"""Measures `grammar` queries over HTTP: many clients, each asking for one random line after another.

    python3 benches/serving.py --binary target/release/vestigia --index index

The server is started on loopback. Every reply is checked: it must be a 200 with all its hits.
The clients share one thread and the server's cores, so the figure includes their cost.
"""

import argparse
import json
import random
import selectors
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any
from urllib.parse import urlencode, urlsplit

Address = tuple[str, int]

HITS = 10
PAGES = 400
PATIENCE = 10.0


def request(route: str, **params: object) -> bytes:
    return f"GET {route}?{urlencode(params)} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()


class Client:
    """One kept-alive connection. This file's name hides the standard `http` package from it."""

    def __init__(self, address: Address) -> None:
        self.socket = socket.create_connection(address, timeout=PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.received = b""
        self.asked_at = 0.0

    def ask(self, message: bytes) -> None:
        self.received = b""
        self.asked_at = time.perf_counter()
        self.socket.sendall(message)

    def read(self) -> tuple[int, bytes] | None:
        """Reads once, and gives the status and the body if the reply is now whole."""
        chunk = self.socket.recv(1 << 16)
        if not chunk:
            raise ConnectionError("the server closed the connection")
        self.received += chunk
        head, gap, body = self.received.partition(b"\r\n\r\n")
        if not gap or len(body) < int(head.split(b"content-length: ")[1].split(b"\r")[0]):
            return None
        return int(head[9:12]), body

    def json(self, route: str, **params: object) -> Any:
        self.ask(request(route, **params))
        while (reply := self.read()) is None:
            pass
        if reply[0] != 200:
            sys.exit(f"{route} {params}: {reply[1].decode()}")
        return json.loads(reply[1])


def references(address: Address, rng: random.Random) -> list[str]:
    """Lines from all over the index, each work and page as likely as it is long."""
    client = Client(address)
    works = client.json("/api/works")["works"]
    pages: dict[str, list[Any]] = {}
    found = []
    for work in rng.choices(works, [work["passages"] for work in works], k=PAGES):
        name = work["work"]
        if name not in pages:
            pages[name] = client.json("/api/text", work=name)["pages"]
        [page] = rng.choices(pages[name], [page["passages"] for page in pages[name]])
        lines = client.json("/api/text", work=name, at=page["from"])["passages"]
        found += [f"{name}:{line['locus']}" for line in rng.choices(lines, k=100)]
    rng.shuffle(found)
    return found


@dataclass
class Tally:
    latencies: list[float] = field(default_factory=list)
    errors: int = 0
    seconds: float = 0.0


def load(address: Address, requests: Iterator[bytes], clients: int, seconds: float) -> Tally:
    """Keeps every client asking until the time is up, then waits for the last replies."""
    tally, waiting, start = Tally(), selectors.DefaultSelector(), time.perf_counter()
    for client in (Client(address) for _ in range(clients)):
        waiting.register(client.socket, selectors.EVENT_READ, client)
        client.ask(next(requests))
    while waiting.get_map():
        ready = waiting.select(PATIENCE)
        if not ready:
            raise TimeoutError("the server stopped answering")
        for key, _ in ready:
            client = key.data
            if (reply := client.read()) is None:
                continue
            now = time.perf_counter()
            tally.latencies.append(now - client.asked_at)
            tally.errors += reply[0] != 200 or f'{{"rank":{HITS},'.encode() not in reply[1]
            if now - start < seconds:
                client.ask(next(requests))
            else:
                waiting.unregister(client.socket)
                client.socket.close()
    tally.seconds = time.perf_counter() - start
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--binary", required=True)
    parser.add_argument("--index", required=True)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--seconds", type=float, default=10.0)
    args = parser.parse_args()

    command = [args.binary, "serve", "--index", args.index, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = urlsplit(server.stdout.readline().strip() if server.stdout else "")
            if url.hostname is None or url.port is None:
                sys.exit("the server did not start")
            address = (url.hostname, url.port)
            lines = references(address, random.Random(1))
            requests = cycle([request("/api/query", q=line, k=HITS) for line in lines])
            warm_up = load(address, requests, args.clients, 1.0)
            tally = load(address, requests, args.clients, args.seconds)
        finally:
            server.terminate()

    count, errors = len(tally.latencies), warm_up.errors + tally.errors
    percentiles = statistics.quantiles(tally.latencies, n=100)
    print(
        f"{args.clients} clients, {len(set(lines))} lines, {count} requests in {tally.seconds:.1f} s"
    )
    print(f"requests a second: {count / tally.seconds:.0f}")
    print(
        f"latency: median {percentiles[49] * 1e3:.1f} ms, 99th percentile {percentiles[98] * 1e3:.1f} ms"
    )
    print(f"errors: {errors}")
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
