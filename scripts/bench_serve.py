#!/usr/bin/env python3
"""Loads `semtrans serve` with many clients, checks every answer and watches its memory.

An answer is correct if it equals what `semtrans translate` prints. Every fourth question asks for
the explanation, as the page does. Memory is read from /proc, so this needs Linux.
"""

import argparse
import http.client
import json
import os
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

QUESTIONS = Path(__file__).parent.parent / "models/geography/corpus/questions"
Case = tuple[bytes, bytes]


def cases(binary: str, count: int) -> list[Case]:
    """Requests, each with the answer of the command."""
    files = sorted(QUESTIONS.glob("*.tsv"))
    rows = [row for file in files for row in file.read_text("utf-8").splitlines()]
    texts = [row.split("\t")[1] for row in random.Random(0).sample(rows, count)]
    command = [binary, "translate", "-q", "--src=en", "--tgt=zh", "-k5", "--format=json"]
    found = []
    for explain, part in [(True, texts[: count // 4]), (False, texts[count // 4 :])]:
        output = subprocess.check_output(command + ["--explain"] * explain + part)
        for text, answer in zip(part, output.splitlines(keepends=True), strict=True):
            request = {"src": "en", "tgt": "zh", "text": text, "k": 5, "explain": explain}
            found.append((json.dumps(request).encode(), answer))
    return found


def client(address: str, work: list[Case], seed: int, end: float) -> list[tuple[float, bool]]:
    """The seconds that each request took, and whether its answer was correct."""
    chooser, results = random.Random(seed), []
    while (start := time.monotonic()) < end:
        request, expected = chooser.choice(work)
        connection = http.client.HTTPConnection(address, timeout=60)
        try:
            connection.request("POST", "/api/translate", request)
            is_correct = connection.getresponse().read() == expected
        except (OSError, http.client.HTTPException):
            is_correct = False
        connection.close()
        results.append((time.monotonic() - start, is_correct))
    return results


def resident_megabytes(pid: int) -> float:
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure(pid: int, address: str, work: list[Case], clients: int, seconds: int) -> bool:
    end, cpu, memory = time.monotonic() + seconds, cpu_seconds(pid), []
    with ThreadPoolExecutor(clients) as pool:
        running = [pool.submit(client, address, work, seed, end) for seed in range(clients)]
        for _ in range(6):
            time.sleep(seconds / 6)
            memory.append(f"{resident_megabytes(pid):.0f}")
    results = sorted(result for future in running for result in future.result())
    count, wrong = len(results), sum(not is_correct for _, is_correct in results)
    median, slow = (1000 * results[int(share * count)][0] for share in (0.5, 0.99))
    print(f"answers: {count} ({count / seconds:.0f} a second), wrong or missing: {wrong}")
    print(f"latency: median {median:.0f} ms, 99th percentile {slow:.0f} ms")
    print(f"server CPU: {1000 * (cpu_seconds(pid) - cpu) / count:.1f} ms an answer")
    print(f"resident MB, every {seconds / 6:g} s: {' '.join(memory)}")
    return wrong == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", nargs="?", default="target/release/semtrans")
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument("--questions", type=int, default=100)
    args = parser.parse_args()
    work = cases(args.binary, args.questions)
    command = [args.binary, "serve", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().strip().removeprefix("http://")
            return 0 if measure(server.pid, address, work, args.clients, args.seconds) else 1
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main())
