#!/usr/bin/env python3
"""Measures HSSR. SEMTRANS_DATA names the data folder, and SEMTRANS the binary.

  redwoods dev|test [OPTION...]  BLEU, time and memory on Redwoods; options go to `train`
  ewt dev|test [OPTION...]       the same for UD English-EWT
"""

import itertools
import json
import sys
import tempfile
from pathlib import Path

from benchmark import ROOT, data, measure, output, read_lines, write_lines

RECIPE = ROOT / "configs/hssr.toml"
COVERT = {"udef_q", "proper_q", "pronoun_q", "number_q", "def_explicit_q", "def_implicit_q"}
SMALL = 15


def train(work: Path, *options: str | Path) -> None:
    cost = measure("train", "--lang=en", "--config", RECIPE, "--model", work / "model", *options)
    print(f"training: {cost}", flush=True)


def generate(work: Path, graphs: Path, notation: str, search: str) -> list[str]:
    common = ["generate", "--lang", "en", "--from", notation, "--search", search]
    cost = measure(*common, "--model", work / "model", "-i", graphs, "-o", work / "out")
    print(f"{search}: {cost}", flush=True)
    return read_lines(work / "out")


def report(work: Path, name: str, pairs: list[tuple[str, str]]) -> None:
    sentences = write_lines(work / "sentences", [said for said, _ in pairs])
    references = write_lines(work / "references", [reference for _, reference in pairs])
    scores = output("score", "bleu", "--format=json", "--ref", references, "-i", sentences)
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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        match sys.argv[1:]:
            case ["redwoods", split, *options]:
                redwoods(Path(folder), split, *options)
            case ["ewt", split, *options]:
                ewt(Path(folder), split, *options)
            case _:
                sys.exit(__doc__)


if __name__ == "__main__":
    main()
