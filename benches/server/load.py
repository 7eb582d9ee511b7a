#!/usr/bin/env python3
"""Loads the example server with wrk while its grammar is edited, and likewise the same server on the tree-walker.

Prints their latencies, and fails if a request failed, an edit went wrong, or memory grew. Needs Linux and wrk.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SERVERS = {"copperlace": "tree_walker_server", "lacevm": "server"}
# How far the peak of the last third of a run may lie above that of the first.
FLAT_KIB = 1024


@dataclass
class Result:
    requests: int
    failed: int
    p50: int
    p99: int
    edits: int
    early_kib: int
    late_kib: int


def build(debug: bool) -> dict[str, str]:
    """Gives the path of each example's executable."""
    command = ["cargo", "build", "--package=lacevm", "--message-format=json-render-diagnostics"]
    command += [] if debug else ["--release"]
    command += [f"--example={example}" for example in SERVERS.values()]
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    messages = [json.loads(line) for line in output.splitlines()]
    return {message["target"]["name"]: message["executable"] for message in messages if message.get("executable")}


def resident_kib(pid: int) -> int:
    return int(Path(f"/proc/{pid}/status").read_text().split("VmRSS:")[1].split()[0])


def served_edition(address: str) -> str:
    connection = HTTPConnection(address, timeout=10)
    connection.request("GET", "/")
    return connection.getresponse().read().decode().rpartition(" #")[2]


def edition(source: str, number: int) -> str:
    """The grammar, with `number` at the end of each item."""
    return f'{source}\norigin = ${{origin}}" #{number}"\n'


def edit(grammar: Path, log: Path, text: str, outcome: str) -> None:
    """Writes the grammar, and waits until the server has logged `outcome`."""
    before, deadline = log.read_text().count(outcome), time.monotonic() + 30
    grammar.write_text(text)
    while log.read_text().count(outcome) == before:
        if time.monotonic() > deadline:
            sys.exit(f"the server never said {outcome!r}:\n{log.read_text()}")
        time.sleep(0.25)


def measure(executable: str, source: str, wrk: list[str], folder: Path) -> Result:
    grammar, log = folder / "grammar.conf", folder / "log"
    grammar.write_text(edition(source, 0))
    with (
        log.open("w") as errors,
        subprocess.Popen([executable, grammar, "0"], stdout=subprocess.PIPE, stderr=errors, text=True) as server,
    ):
        try:
            assert server.stdout
            address = server.stdout.readline().strip().partition("http://")[2]
            if not address:
                sys.exit(f"the server did not start:\n{log.read_text()}")
            memory: list[int] = []
            with subprocess.Popen([*wrk, f"http://{address}"], stdout=subprocess.PIPE, text=True) as load:
                while load.poll() is None:
                    number = len(memory) + 1
                    edit(grammar, log, edition(source, number), "reloaded")
                    edit(grammar, log, source + "\norigin = ${missing}\n", "kept the old program")
                    if served_edition(address) != str(number):
                        sys.exit(f"edit {number} is not the one being served")
                    memory.append(resident_kib(server.pid))
                report = load.communicate()[0]
        finally:
            server.terminate()
    if load.returncode != 0 or len(memory) < 3:
        sys.exit(f"wrk failed, or ended before the third reload:\n{report}")
    third = len(memory) // 3
    figures = json.loads(report.splitlines()[-1])
    return Result(**figures, edits=len(memory), early_kib=max(memory[:third]), late_kib=max(memory[-third:]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=30, help="for each server (default: 30)")
    parser.add_argument("--connections", type=int, default=16, help="open at once (default: 16)")
    parser.add_argument("--debug", action="store_true", help="use debug builds, to try the script out")
    options = parser.parse_args()
    if not shutil.which("wrk"):
        sys.exit("this needs wrk: apt-get install wrk")

    executables = build(options.debug)
    source = (HERE.parent / "workloads/story.conf").read_text()
    wrk = ["wrk", "-t1", f"-c{options.connections}", f"-d{options.seconds}s", "-s", str(HERE / "requests.lua")]
    print("| server | requests/s | p50 | p99 | failed | good and broken edits | memory, first and last third |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    faults = []
    for name, example in SERVERS.items():
        with tempfile.TemporaryDirectory() as folder:
            result = measure(executables[example], source, wrk, Path(folder))
        print(
            f"| {name} | {result.requests // options.seconds:,} | {result.p50:,} µs | {result.p99:,} µs "
            f"| {result.failed} | {result.edits} each "
            f"| {result.early_kib / 1024:.1f}, {result.late_kib / 1024:.1f} MiB |",
            flush=True,
        )
        if result.failed or not result.requests:
            faults.append(f"{name}: {result.failed} of {result.requests} requests failed")
        if result.late_kib > result.early_kib + FLAT_KIB:
            faults.append(f"{name}: memory grew by {result.late_kib - result.early_kib} KiB")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
