#!/usr/bin/env python3
"""Measures the noun phrase grammar: how much it parses, and how often word order is exact.

Usage: noun_phrases.py GUM_FOLDER [--semtrans BINARY] [--split test] [--every N]
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

SIDES = ["string", "tree", "ud", "fourlang"]
STRING_BEAM = "40"
LENGTHS = [("2 or more", 2, 9999), ("2-4", 2, 4), ("5-9", 5, 9), ("10 or more", 10, 9999)]


class Grammar:
    """A grammar induced from the training files of a folder."""

    def __init__(self, binary: str, data: Path, scratch: Path) -> None:
        self.binary = binary
        self.data = data
        self.path = str(scratch / "np.irtg")
        self.call("induce", *self.treebank("train"), "-o", self.path)

    def call(self, *arguments: str, stdin: str = "") -> list[str]:
        command = [self.binary, "--quiet", "grammar", *arguments]
        done = subprocess.run(command, input=stdin.encode(), stdout=subprocess.PIPE, check=True)
        return done.stdout.decode().split("\n")[:-1]

    def treebank(self, split: str) -> list[str]:
        trees = next(self.data.glob(f"{split}.ptb*"))
        dependencies = next(self.data.glob(f"{split}.conllu*"))
        return ["--trees", str(trees), "--dependencies", str(dependencies)]

    def phrases(self, split: str) -> list[dict[str, str]]:
        blocks = "\n".join(self.call("phrases", *self.treebank(split))).split("\n\n")[1:]
        return [dict(zip(SIDES, block.split("\n"), strict=True)) for block in blocks]

    def convert(self, phrases: list[dict[str, str]], sides: list[str], target: str) -> list[str]:
        """The best value for each phrase, which is empty if it has no parse."""
        rows = ["\t".join(phrase[side] for side in sides) + "\n" for phrase in phrases]
        distinct = list(dict.fromkeys(rows))
        options = ["--input-side", ",".join(sides), "--output-side", target]
        if sides == ["string"]:
            options += ["--beam", STRING_BEAM]
        found = self.call("run", self.path, *options, stdin="".join(distinct))
        values = dict(zip(distinct, found, strict=True))
        return [values[row] for row in rows]


def report(what: str, outcomes: list[bool]) -> None:
    share = 100 * sum(outcomes) / max(len(outcomes), 1)
    print(f"{what:58} {sum(outcomes):6} / {len(outcomes):<6} {share:5.1f}%", flush=True)


def realisation(grammar: Grammar, split: str) -> None:
    phrases = grammar.phrases(split)
    found = grammar.convert(phrases, ["ud"], "string")
    pairs = list(zip((phrase["string"] for phrase in phrases), found, strict=True))
    report(f"{split}: realised from unordered UD", [bool(text) for text in found])
    for name, low, high in LENGTHS:
        exact = [gold == text for gold, text in pairs if low <= len(gold.split()) <= high]
        report(f"{split}: exact word order, {name} words", exact)


def coverage(grammar: Grammar, every: int) -> None:
    phrases = grammar.phrases("train")
    for sides in [["ud"], ["tree"], ["string"], ["fourlang"], SIDES]:
        step = 1 if sides == ["ud"] else every
        found = grammar.convert(phrases[::step], sides, "string")
        report(f"train: parsed from {' + '.join(sides)}", [bool(text) for text in found])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds train.ptb, train.conllu and so on")
    parser.add_argument("--semtrans", default="target/release/semtrans")
    parser.add_argument("--split", default="test", help="the split to realise")
    parser.add_argument(
        "--every", type=int, default=1, help="on the slower sides, take each Nth training phrase"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        grammar = Grammar(arguments.semtrans, arguments.data, Path(scratch))
        realisation(grammar, arguments.split)
        coverage(grammar, arguments.every)


if __name__ == "__main__":
    main()
