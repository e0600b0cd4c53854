#!/usr/bin/env python3
"""Prints how many times as fast as its peers semtrans is, measured side by side.

Usage: bench_peers.py [thot] [threads] [kenlm] [smatch] [pydelphin]
SEMTRANS_DATA names the data folder, and SEMTRANS the binary. The peers are installed from PyPI into
target/peers. The part `kenlm` needs g++ and cargo.

Both sides get the same input and one thread, and take turns. A figure is the median of the turns'
ratios of CPU time. Neither side pays for starting or for loading a model: a peer is timed inside
Python around its calls, and from the time of a semtrans command that of the same command on one item
is taken off.
"""

import json
import os
import statistics
import subprocess
import sys
import tarfile
import time
import venv
import warnings
from collections.abc import Callable, Sequence
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

from benchmark import ROOT, data, geoquery_model, measure, output, read_lines, run_parts, varied_text, write_lines

PEERS = ROOT / "target/peers"
KENLM = "kenlm==0.3.0"
PACKAGES = ["sil-machine[thot]==1.9.2", "sil-thot==3.5.3", KENLM, "smatch==1.0.4", "pydelphin==1.11.0"]
MIN_TURNS = 7
MIN_SECONDS = 20

# Does some work, and gives the seconds that it took.
Timer = Callable[[], float]


def compare(name: str, count: int, unit: str, ours: Timer, theirs: Timer) -> None:
    turns: list[tuple[float, float]] = []
    end = time.monotonic() + MIN_SECONDS
    while len(turns) < MIN_TURNS or time.monotonic() < end:
        turns.append((ours(), theirs()))
    # A shared machine's speed drifts, but little within one turn.
    low, ratio, high = statistics.quantiles((other / own for own, other in turns), method="inclusive")
    own, other = (count / statistics.median(times) for times in zip(*turns, strict=True))
    print(
        f"{name}: {ratio:.2f} times (quartiles {low:.2f} and {high:.2f} of {len(turns)} turns; "
        f"{own:,.0f} against {other:,.0f} {unit} a second)",
        flush=True,
    )


def in_python(work: Callable[[], object]) -> Timer:
    def timer() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return timer


def command(work: Path, arguments: Sequence[str | Path], files: dict[str, list[str]]) -> Timer:
    """Times semtrans on `files`, which go by option. Their first items are given twice, and once alone."""

    def run(name: str, items: Callable[[list[str]], list[str]]) -> Timer:
        paths = [f"{option}={write_lines(work / f'{name}{option}', items(lines))}" for option, lines in files.items()]
        return lambda: measure(*arguments, "--threads", "1", *paths).cpu

    whole, first = run("whole", lambda lines: lines[:1] + lines), run("first", lambda lines: lines[:1])
    return lambda: whole() - first()


def geoquery(name: str) -> list[str]:
    return [line.removesuffix(" .") for line in read_lines(data(f"geoquery/{name}"))]


def train_thot(work: Path) -> Any:
    """The C++ decoder of a default model. Each Chinese name and its English are one more training pair."""
    corpora, smt = import_module("machine.corpora"), import_module("machine.translation.thot")
    utilities = import_module("machine.translation.thot.thot_utils")
    english, chinese = ([line.split("\t", 1) for line in geoquery(f"entities/{code}.tsv")] for code in ("en", "zh"))
    phrases = {entity: phrase for phrase, entity in reversed(english)}
    names = [(phrases[entity], phrase) for phrase, entity in chinese if entity in phrases]
    pairs = [*zip(geoquery("standard/train.en"), geoquery("standard/train.zh"), strict=True), *names]
    source, target = (
        corpora.TextFileTextCorpus(write_lines(work / f"train.{side}", [pair[side] for pair in pairs]))
        for side in (0, 1)
    )
    files = smt.ThotSmtParameters(str(work / "tm/src_trg"), str(work / "lm/trg.lm"))
    with smt.ThotSmtModelTrainer("hmm", source.align_rows(target), files) as trainer:
        trainer.train()
        trainer.save()
        model = utilities.load_smt_model(smt.ThotWordAlignmentModelType.HMM, trainer.parameters)
        return model, utilities.load_smt_decoder(model, trainer.parameters)


def thot(work: Path) -> None:
    # The decoder does not keep its model alive.
    (_model, decoder), sentences = train_thot(work), geoquery("standard/test.en")
    translate: list[str | Path] = ["translate", "--model", geoquery_model(work), "--src=en", "--tgt=zh", "--tokenized"]
    ours = command(work, translate, {"--input": sentences})
    compare(
        "Thot, English to Chinese",
        len(sentences),
        "sentences",
        ours,
        in_python(lambda: [*map(decoder.translate, sentences)]),
    )
    reference = write_lines(work / "reference", geoquery("standard/test.zh"))
    for name, said in [
        ("semtrans", output(*translate, *sentences).splitlines()),
        ("Thot", [" ".join(decoder.translate(sentence).target) for sentence in sentences]),
    ]:
        score = output("score", "bleu", "--tokenize=none", "--format=json", "--ref", reference, "--", *said)
        print(f"  BLEU of {name}: {json.loads(score)['score']:.1f}")


def threads(work: Path) -> None:
    """By the clock, with start and loading."""
    sentences = write_lines(work / "sentences", geoquery("standard/test.en") * 20)
    translate: list[str | Path] = [
        "translate",
        "--model",
        geoquery_model(work),
        "--src=en",
        "--tgt=zh",
        "-i",
        sentences,
    ]
    compare(
        "Two threads against one",
        len(read_lines(sentences)),
        "sentences",
        lambda: measure(*translate, "--threads=2").seconds,
        lambda: measure(*translate, "--threads=1").seconds,
    )


def build_kenlm_queries() -> Path:
    """KenLM's query code is compiled into the program; the rest comes from the package's library."""
    program, source = PEERS / "kenlm_queries", PEERS / KENLM.replace("==", "-")
    if not source.exists():
        pip("download", "--no-deps", "--no-binary=kenlm", "--dest", PEERS, KENLM)
        with tarfile.open(f"{source}.tar.gz") as archive:
            archive.extractall(PEERS, filter="data")
    library = Path(str(import_module("kenlm").__file__)).parent
    options = ["-O3", "-DNDEBUG", "-DKENLM_MAX_ORDER=6", "-w", f"-I{source}", f"-Wl,-rpath,{library}"]
    files = [ROOT / "scripts/kenlm_queries.cc", source / "lm/model.cc", library / "libkenlm.so"]
    subprocess.run(["g++", *options, *files, "-o", program], check=True)
    return program


def compare_lm(work: Path, name: str, arpa: Path, sentences: list[str], their_program: Path) -> None:
    text, totals = write_lines(work / "text", sentences), []

    def queries(*program: str | Path) -> float:
        _, seconds, total = subprocess.check_output([*program, arpa, text], cwd=ROOT).split()
        totals.append(float(total))
        return float(seconds)

    count = sum(len(sentence.split()) + 1 for sentence in sentences)
    example = ["cargo", "run", "--quiet", "--release", "--package=semtrans-ngram", "--example=queries"]
    compare(f"KenLM, {name}, state to state", count, "words", lambda: queries(*example), lambda: queries(their_program))
    if max(totals) - min(totals) > 1e-5 * abs(totals[0]):
        sys.exit(f"the scores differ: {totals}")

    module = import_module("kenlm")
    config = module.Config()
    config.show_progress, config.arpa_complain = False, module.ARPALoadComplain.NONE
    model = module.Model(str(arpa), config)
    ours = command(work, ["lm", "score", "--lm", arpa], {"--input": sentences})
    compare(f"KenLM, {name}, from text", count, "words", ours, in_python(lambda: [*map(model.score, sentences)]))


def kenlm(work: Path) -> None:
    program, arpa = build_kenlm_queries(), work / "model.arpa"
    write_lines(arpa, read_lines(data("lm/ewt.3.arpa.gz")))
    compare_lm(work, "EWT 3-gram", arpa, read_lines(data("lm/ewt.test.txt")) * 500, program)
    compare_lm(work, "GeoQuery 5-gram", data("lm/geo-zh.5.arpa"), geoquery("standard/test.zh") * 1000, program)
    unseen = list(islice(varied_text(seed=2), 500_000))
    for size in (32_000, 320_000):
        measure("lm", "train", "-i", write_lines(work / "text", islice(varied_text(seed=1), size)), "-o", arpa)
        compare_lm(work, f"3-gram of {size:,} varied sentences", arpa, unseen, program)


def amr_graphs(path: str) -> list[str]:
    blocks = "\n".join(line for line in read_lines(data(path)) if not line.startswith("#")).split("\n\n")
    return [" ".join(block.split()) for block in blocks if block.strip()]


def compare_smatch(work: Path, name: str, tests: list[str], golds: list[str]) -> None:
    module = import_module("smatch")

    def score() -> None:
        for test, gold in zip(tests, golds, strict=True):
            module.get_amr_match(test, gold)
            module.match_triple_dict.clear()

    ours = command(work, ["score", "smatch", "--from=penman"], {"--input": tests, "--ref": golds})
    compare(f"smatch, {name}", len(tests), "pairs", ours, in_python(score))


def smatch(work: Path) -> None:
    pairs = [json.loads(line) for line in read_lines(data("amr/smatch/pairs.jsonl"))] * 3
    compare_smatch(work, "reference pairs", [pair["test"] for pair in pairs], [pair["gold"] for pair in pairs])
    old, new = (amr_graphs(f"amr/little-prince/{version}/train.amr.gz") for version in ("v1.6", "v3.0"))
    compare_smatch(work, "Little Prince, v1.6 against v3.0", old, new)
    bio = amr_graphs("amr/bio/dev.amr.gz")
    compare_smatch(work, "neighbouring sentences of Bio AMR", bio[:100], bio[1:101])


def pydelphin(work: Path) -> None:
    reader, writer = import_module("delphin.codecs.simplemrs"), import_module("delphin.codecs.dmrsjson")
    from_mrs = import_module("delphin.dmrs").from_mrs
    items = [json.loads(line)["simplemrs"] for line in read_lines(data("redwoods/oracle/erg.jsonl.gz"))] * 5
    warnings.simplefilter("ignore")
    ours = command(work, ["convert", "--from=simplemrs", "--to=dmrs-json"], {"--input": items})
    theirs = in_python(lambda: [writer.encode(from_mrs(reader.decode(item))) for item in items])
    compare("PyDelphin, SimpleMRS to DMRS JSON", len(items), "items", ours, theirs)


def pip(*arguments: str | Path) -> None:
    subprocess.run([PEERS / "bin/pip", "--quiet", "--disable-pip-version-check", *arguments], check=True)


def run_among_peers() -> None:
    """Starts this script again, in the peers' environment."""
    if not PEERS.exists():
        venv.create(PEERS, with_pip=True)
    pip("install", *PACKAGES)
    python = str(PEERS / "bin/python")
    os.execve(python, [python, "-B", *sys.argv], os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})


if __name__ == "__main__":
    if Path(sys.prefix).resolve() != PEERS.resolve():
        run_among_peers()
    run_parts({part.__name__: part for part in (thot, threads, kenlm, smatch, pydelphin)}, sys.argv[1:], __doc__)
