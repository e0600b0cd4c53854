#!/usr/bin/env python3
"""Shows how time and peak memory grow with the input.

Usage: bench_growth.py [streams] [lm] [rules] [shards] [SENTENCES...]
SEMTRANS_DATA names the data folder, and SEMTRANS the binary.

  streams  five commands on an input and on ten times as much, start and loading included
  lm       estimating a 3-gram model from each number of sentences [default: 32000 320000 1000000]
  rules    extracting and counting the HSSR rules of as many pairs
  shards   whether four shards of the smallest size merge to the bytes of a single run
"""

import filecmp
import json
import sys
from collections.abc import Callable, Iterator
from itertools import count, islice
from pathlib import Path

from benchmark import data, geoquery_model, measure, read_lines, run_parts, varied_text, write_lines

SIZES = [int(word) for word in sys.argv[1:] if word.isdigit()] or [32_000, 320_000, 1_000_000]
SHARDS = 4


def streams(work: Path) -> None:
    file, text = work / "input", read_lines(data("lm/ewt.test.txt"))
    analyses = [json.loads(line)["simplemrs"] for line in read_lines(data("redwoods/oracle/erg.jsonl.gz"))]
    graphs = [json.loads(line)["gold"] for line in read_lines(data("amr/smatch/pairs.jsonl"))]
    questions = read_lines(data("geoquery/standard/test.en"))
    jobs: list[tuple[str, list[str | Path], list[str]]] = [
        ("translate", ["--model", geoquery_model(work), "--src=en", "--tgt=zh"], questions * 2),
        ("convert", ["--from=simplemrs", "--to=dmrs-json"], analyses * 10),
        ("score bleu", ["--ref", file], text * 150),
        ("score smatch", ["--ref", file], graphs * 50),
        ("lm score", ["--lm", data("lm/ewt.3.arpa.gz")], text * 2000),
    ]
    for name, options, items in jobs:
        small, large = (
            measure(*name.split(), *options, "-i", write_lines(file, (item for _ in range(copies) for item in items)))
            for copies in (1, 10)
        )
        print(
            f"{name}, {len(items):,} items: {small}; ten times as many: {large} ({large.cpu / small.cpu:.1f} times)",
            flush=True,
        )


def lm(work: Path) -> None:
    for size in SIZES:
        text, arpa = write_lines(work / "text", islice(varied_text(seed=1), size)), work / "model.arpa"
        cost = measure("lm", "train", "--order=3", "-i", text, "-o", arpa)
        with arpa.open(encoding="utf-8") as lines:
            ngrams = sum(int(line.partition("=")[2]) for line in islice(lines, 1, 4))
        print(f"language model of {size:,} sentences: {cost}; {ngrams:,} n-grams", flush=True)


def varied_pairs() -> Iterator[str]:
    """EWT again and again, each time with nouns of its own, so that the rules keep growing."""
    for copy in count():
        rows: list[str] = []
        for line in read_lines(data("ud/ewt/en_ewt-ud-train.conllu.gz")):
            columns = line.split("\t")
            if columns[3:4] in (["NOUN"], ["PROPN"]):
                columns[1:3] = (f"v{copy}{word}" for word in columns[1:3])
            if not line:
                yield "\n".join(rows) + "\n"
                rows = []
            elif not line.startswith("#"):
                rows.append("\t".join(columns))


def rules(work: Path) -> None:
    for size in SIZES:
        corpus, counts = write_lines(work / "corpus.conllu", islice(varied_pairs(), size)), work / "counts"
        cost = measure("count", "--graphs", corpus, "-o", counts)
        print(f"rules of {size:,} pairs: {cost}; {counts.stat().st_size >> 20} MB of counts", flush=True)


def check_shards(
    work: Path, name: str, items: Callable[[], Iterator[str]], counting: list[str], merging: list[str]
) -> None:
    size = min(SIZES)
    bounds = [size * part // SHARDS for part in range(SHARDS + 1)]
    files = {work / f"{start}-{end}": (start, end) for start, end in [(0, size), *zip(bounds, bounds[1:])]}
    for file, (start, end) in files.items():
        measure(*counting, write_lines(work / "part", islice(items(), start, end)), "-o", file)
    whole, *parts = files
    cost = measure(*merging, *parts, "-o", work / "merged")
    if not filecmp.cmp(whole, work / "merged", shallow=False):
        sys.exit(f"the merged {name} differ from those of a single run")
    print(f"{name} of {size:,} sentences: {SHARDS} shards merge to the same bytes, in {cost}", flush=True)


def shards(work: Path) -> None:
    check_shards(work, "n-grams", lambda: varied_text(seed=1), ["lm", "count", "-i"], ["lm", "count", "--counts"])
    check_shards(work, "rules", varied_pairs, ["count", "--from=conllu", "--graphs"], ["count", "--merge"])


if __name__ == "__main__":
    names = [word for word in sys.argv[1:] if not word.isdigit()]
    run_parts({part.__name__: part for part in (streams, lm, rules, shards)}, names, __doc__)
