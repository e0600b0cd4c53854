#!/usr/bin/env python3
"""Trains the default recipe on GeoQuery and prints its test figures with 95% bootstrap intervals.

Usage: geoquery.py [standard] [languages] [unseen-shapes] [notations] [folds] [amr]
SEMTRANS_DATA names the data folder, and SEMTRANS the binary.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

BINARY = os.environ.get("SEMTRANS", "target/release/semtrans")
DATA = Path(os.environ["SEMTRANS_DATA"])
GEO = DATA / "geoquery"
SCRATCH = tempfile.TemporaryDirectory()
WORK = Path(SCRATCH.name)
# Five times as fast to train, and a little less accurate.
UNTUNED = ["--set", "folds=0"]


def semtrans(*arguments: str | Path, lines: Sequence[str] = ()) -> list[str]:
    text = "".join(line + "\n" for line in lines)
    command = [BINARY, "--quiet", *map(str, arguments)]
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout.split("\n")[:-1]


def read(path: Path) -> list[str]:
    return [line.removesuffix(" .") for line in path.read_text().split("\n")[:-1]]


def saved(name: str, lines: Sequence[str]) -> Path:
    (WORK / name).write_text("".join(line + "\n" for line in lines))
    return WORK / name


def train(folder: Path, graphs: str, languages: Sequence[str], *settings: str) -> Path:
    model = Path(tempfile.mkdtemp(dir=WORK))
    files = [f"--text={code}={folder}/train.{code}" for code in languages]
    files += [f"--entities={code}={GEO}/entities/{code}.tsv" for code in languages]
    semtrans("train", "--model", model, "--graphs", folder / f"train.{graphs}", *files, *settings)
    return model


def report_bleu(name: str, output: Sequence[str], references: Sequence[str]) -> None:
    options = ["--tokenize", "none", "--bootstrap", "1000", f"--ref={saved('ref', references)}"]
    print(f"{name}:", *semtrans("score", "bleu", *options, lines=output), flush=True)


def report_share(name: str, hits: Sequence[bool]) -> None:
    draws = random.Random(1)
    shares = sorted(100 * sum(draws.choices(hits, k=len(hits))) / len(hits) for _ in range(1000))
    print(f"{name}: {100 * sum(hits) / len(hits):.1f}% ({shares[25]:.1f} to {shares[974]:.1f})", flush=True)


def translation(model: Path, folder: Path, source: str, target: str, *options: str) -> None:
    arguments = [f"--model={model}", "--src", source, "--tgt", target, "--tokenized", *options]
    output = semtrans("translate", *arguments, lines=read(folder / f"test.{source}"))
    report_bleu(" ".join([folder.name, source, "to", target, *options]), output, read(folder / f"test.{target}"))


def exact(model: Path, code: str, sentences: Sequence[str]) -> list[bool]:
    queries = semtrans("parse", "--model", model, "--lang", code, "--to", "funql", lines=sentences)
    gold = read(GEO / "standard/test.funql")
    return [query == right for query, right in zip(queries, gold, strict=True)]


def standard() -> None:
    folder = GEO / "standard"
    model = train(folder, "funql", ["en", "zh", "de"])
    for source, target in [("en", "zh"), ("zh", "en"), ("en", "de"), ("de", "en")]:
        translation(model, folder, source, target)
        for search in ["lattice", "rerank"]:
            translation(model, folder, source, target, "--search", search)
    translation(model, folder, "en", "zh", "--pivot-only")
    for code in ["en", "zh", "de"]:
        output = semtrans("generate", "--model", model, "--lang", code, "--tokenized", "-i", folder / "test.funql")
        report_bleu(f"generation {code}", output, read(folder / f"test.{code}"))
        report_share(f"exact graph {code}", exact(model, code, read(folder / f"test.{code}")))
    unspaced = [sentence.replace(" ", "") for sentence in read(folder / "test.zh")]
    report_share("exact graph zh, without spaces", exact(model, "zh", unspaced))

    english = read(folder / "test.en")
    results = map(json.loads, semtrans("parse", "--model", model, "--lang", "en", "--format", "json", lines=english))
    confidences = [next((c["confidence"] for c in result["candidates"]), 0.0) for result in results]
    ranked = sorted(zip(confidences, exact(model, "en", english), strict=True), key=lambda pair: -pair[0])
    report_share("exact graph en, the 70% most confident", [hit for _, hit in ranked[: len(ranked) * 7 // 10]])
    print(f"mean confidence en: {100 * sum(confidences) / len(confidences):.1f}%")


def languages() -> None:
    for code in ["el", "th"]:
        model = train(GEO / "standard", "funql", [code])
        report_share(f"exact graph {code}", exact(model, code, read(GEO / f"standard/test.{code}")))


def unseen_shapes() -> None:
    folder = GEO / "unseen-shapes"
    translation(train(folder, "funql", ["en", "zh"]), folder, "en", "zh")


def notations() -> None:
    for folder, graphs in [(GEO / "standard", "prolog"), (GEO / "jones-2012", "gqn")]:
        print(f"from {graphs}: ", end="")
        translation(train(folder, graphs, ["en", "zh"]), folder, "en", "zh")


def report_smatch(name: str, graphs: Sequence[str], gold: Path) -> None:
    reference = saved("gold.penman", semtrans("convert", "--no-comments", "-i", gold))
    options = ["--format", "json", f"--ref={reference}", f"--input={saved('found.penman', graphs)}"]
    print(f"{name}: Smatch {100 * json.loads(semtrans('score', 'smatch', *options)[0])['f1']:.1f}", flush=True)


def folds() -> None:
    """Ten-fold cross-validation on the training graphs of Jones et al."""
    folder = GEO / "jones-2012"
    for code in ["en", "zh"]:
        sentences = read(folder / f"train.{code}")
        found = [""] * len(sentences)
        for fold in range(10):
            for kind in ["gqn", code]:
                lines = read(folder / f"train.{kind}")
                saved(f"train.{kind}", [line for index, line in enumerate(lines) if index % 10 != fold])
            model = train(WORK, "gqn", [code], *UNTUNED)
            found[fold::10] = semtrans("parse", "--model", model, "--lang", code, lines=sentences[fold::10])
        report_smatch(f"ten folds {code}", found, folder / "train.gqn")


def amr() -> None:
    """The same learner on an open domain."""
    folder, model = DATA / "amr/little-prince/v3.0", WORK / "amr"
    semtrans("train", "--model", model, "--lang", "en", "--graphs", folder / "train.amr.gz", *UNTUNED)
    sentences = semtrans("convert", "--to", "text", "-i", folder / "test.amr")
    graphs = semtrans("parse", "--model", model, "--lang", "en", lines=sentences)
    report_smatch("Little Prince", graphs, folder / "test.amr")
    output = semtrans("generate", "--model", model, "--lang", "en", "-i", folder / "test.amr")
    score = semtrans("score", "bleu", "--bootstrap", "1000", "--ref", saved("ref", sentences), lines=output)
    print("Little Prince:", *score)


PARTS: dict[str, Callable[[], None]] = {
    "standard": standard,
    "languages": languages,
    "unseen-shapes": unseen_shapes,
    "notations": notations,
    "folds": folds,
    "amr": amr,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
