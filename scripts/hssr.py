#!/usr/bin/env python3
"""Measures HSSR. SEMTRANS_DATA names the data folder, and SEMTRANS the binary.

  redwoods dev|test [OPTION...]  BLEU, time and memory on Redwoods; options go to `train`
  ewt dev|test [OPTION...]       the same for UD English-EWT
  growth PAIRS...                time and memory of counting rules in so many varied sentences
  convert                        MRS to DMRS JSON, against PyDelphin's `delphin` command
"""

import gzip
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

SEMTRANS = os.environ.get("SEMTRANS", "target/release/semtrans")
RECIPE = Path(__file__).parent.parent / "configs/hssr.toml"
COVERT = {"udef_q", "proper_q", "pronoun_q", "number_q", "def_explicit_q", "def_implicit_q"}
SMALL = 15


def data(path: str) -> Path:
    return Path(os.environ["SEMTRANS_DATA"]) / path


def read_lines(path: Path) -> list[str]:
    content = path.read_bytes()
    text = (gzip.decompress(content) if path.suffix == ".gz" else content).decode()
    return text.removesuffix("\n").split("\n")


def write_lines(path: Path, lines: list[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def measure(name: str, *command: str | Path) -> float:
    """Runs a command, prints what it took, and returns its CPU time."""
    start = time.monotonic()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{name} failed")
    wall, cpu = time.monotonic() - start, usage.ru_utime + usage.ru_stime
    print(f"{name}: {wall:.2f} s, {cpu:.2f} s of CPU, {usage.ru_maxrss // 1024} MB", flush=True)
    return cpu


def train(work: Path, *options: str | Path) -> None:
    common = ["train", "--quiet", "--lang", "en", "--config", str(RECIPE)]
    measure("training", SEMTRANS, *common, "--model", work / "model", *options)


def generate(work: Path, graphs: Path, notation: str, search: str) -> list[str]:
    common = ["generate", "--quiet", "--lang", "en", "--from", notation, "--search", search]
    measure(search, SEMTRANS, *common, "--model", work / "model", "-i", graphs, "-o", work / "out")
    return read_lines(work / "out")


def report(work: Path, name: str, pairs: list[tuple[str, str]]) -> None:
    output = write_lines(work / "output", [said for said, _ in pairs])
    references = write_lines(work / "references", [reference for _, reference in pairs])
    files = ["--ref", str(references), "-i", str(output)]
    scores = subprocess.check_output([SEMTRANS, "score", "bleu", "--format", "json", *files])
    answered = sum(bool(said) for said, _ in pairs)
    print(f"  {name}: BLEU {json.loads(scores)['score']:.2f}, {answered} of {len(pairs)} answered")


def redwoods(work: Path, split: str, *options: str) -> None:
    train(work, *options, "--profiles", *sorted(data("redwoods/profiles/train").iterdir()))
    graphs = data(f"redwoods/blind/{split}.dmrs.jsonl.gz")
    references = read_lines(data(f"redwoods/blind/{split}.ref"))
    is_small = [
        sum(node["predicate"] not in COVERT for node in json.loads(line)["nodes"]) <= SMALL
        for line in read_lines(graphs)
    ]
    for search in ("lattice", "cube"):
        pairs = list(zip(generate(work, graphs, "dmrs-json", search), references, strict=True))
        report(work, "all", pairs)
        report(work, f"up to {SMALL} nodes", list(itertools.compress(pairs, is_small)))


def ewt(work: Path, split: str, *options: str) -> None:
    train(work, *options, "--graphs", data("ud/ewt/en_ewt-ud-train.conllu.gz"))
    graphs, prefix = data(f"ud/ewt/en_ewt-ud-{split}.conllu.gz"), "# text = "
    texts = [line.removeprefix(prefix) for line in read_lines(graphs) if line.startswith(prefix)]
    for search in ("lattice", "cube"):
        report(work, "all", list(zip(generate(work, graphs, "conllu", search), texts, strict=True)))


def varied_sentences() -> Iterator[str]:
    """EWT again and again, each time with nouns of its own, so that the rules keep growing."""
    lines = read_lines(data("ud/ewt/en_ewt-ud-train.conllu.gz"))
    for copy in itertools.count():
        rows: list[str] = []
        for line in lines:
            columns = line.split("\t")
            if columns[3:4] in (["NOUN"], ["PROPN"]):
                columns[1:3] = (f"v{copy}{word}" for word in columns[1:3])
            if not line:
                yield "\n".join(rows) + "\n\n"
                rows = []
            elif not line.startswith("#"):
                rows.append("\t".join(columns))


def growth(work: Path, *sizes: str) -> None:
    corpus, counts = work / "corpus.conllu", work / "counts"
    for size in sizes:
        with corpus.open("w", encoding="utf-8") as file:
            file.writelines(itertools.islice(varied_sentences(), int(size)))
        measure(f"{size} pairs", SEMTRANS, "count", "--quiet", "--graphs", corpus, "-o", counts)
        print(f"  {counts.stat().st_size >> 20} MB of counts")


def convert(work: Path) -> None:
    records = read_lines(data("redwoods/oracle/erg.jsonl.gz"))
    items = write_lines(work / "items", [json.loads(line)["simplemrs"] for line in records] * 10)
    formats = ["convert", "--from", "simplemrs", "--to", "dmrs-json"]
    os.environ["PYTHONWARNINGS"] = "ignore"
    theirs = measure("PyDelphin", "delphin", *formats, items)
    ours = measure("semtrans", SEMTRANS, *formats, "--threads", "1", "-i", items)
    print(f"{theirs / ours:.0f} times as fast")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        match sys.argv[1:]:
            case ["redwoods", split, *options]:
                redwoods(Path(folder), split, *options)
            case ["ewt", split, *options]:
                ewt(Path(folder), split, *options)
            case ["growth", *sizes]:
                growth(Path(folder), *sizes)
            case ["convert"]:
                convert(Path(folder))
            case _:
                sys.exit(__doc__)


if __name__ == "__main__":
    main()
