#!/usr/bin/env python3
"""Compares the three searches: their speed on GeoQuery, and their cost on inputs at the limits.

Usage: bench_searches.py [speed] [limits] [treebanks]
SEMTRANS_DATA names the data folder, and SEMTRANS the binary.
"""

import json
import statistics
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmark import data, geoquery_model, measure, output, read_lines, run_parts, write_lines

SEARCHES = ["cube", "lattice", "rerank"]
TURNS = 5
# The default, and the most that options can ask for.
EFFORTS = [[], ["-k", "1000"], ["-k", "1000", "--width", "20"]]


def speed(work: Path) -> None:
    """CPU time on one thread, loading included. The searches take turns, as a machine's speed drifts."""
    sentences = write_lines(work / "speed.en", read_lines(data("geoquery/standard/test.en")) * 3)
    command: list[str | Path] = ["translate", "--model", geoquery_model(work), "--threads", "1", "-i", sentences]
    command += ["--src", "en", "--tgt", "zh", "--search"]
    turns = [{search: measure(*command, search).cpu for search in SEARCHES} for _ in range(TURNS)]
    for search in SEARCHES:
        rate = len(read_lines(sentences)) / statistics.median(turn[search] for turn in turns)
        ratio = statistics.median(turn[search] / turn["cube"] for turn in turns)
        print(f"{search}: {rate:.0f} sentences a second, {ratio:.2f} times as long as cube", flush=True)


def worst(name: str, commands: Mapping[str, Sequence[str | Path]]) -> None:
    """Prints the most time and memory that any of the commands takes, with each search and effort."""
    for search in SEARCHES:
        for effort in EFFORTS:
            costs = {case: measure(*command, "--search", search, *effort) for case, command in commands.items()}
            slowest = max(costs, key=lambda case: costs[case].cpu)
            memory = max(cost.megabytes for cost in costs.values())
            label = " ".join([name, search, *effort])
            print(f"{label}: {costs[slowest].cpu:.2f} s of CPU ({slowest}), {memory} MB", flush=True)


def nested(opening: str, depth: int, core: str) -> str:
    return f"answer({opening * depth}{core}{')' * (opening.count('(') * depth)})"


def tree(depth: int) -> str:
    return "state(all)" if depth == 0 else f"intersection({tree(depth - 1)},exclude(river(all),{tree(depth - 1)}))"


def limits(_: Path) -> None:
    """The built-in model, on sentences of up to 200 words and graphs of up to 2,000 edges."""
    sentences = {
        "6 borders": "what states border " + "states that border " * 6 + "texas",
        "65 borders": "what states border " + "states that border " * 65 + "texas",
        "superlatives": "what is the " + "largest city in the state with the longest river in the " * 17 + "usa",
        "possessives": "what is " + "the population of the capital of " * 32 + "texas",
        "one word": "states " * 200,
    }
    graphs = {
        "chain of 40": nested("state(next_to_2(", 20, "stateid('texas')"),
        "chain of 490": nested("state(next_to_2(", 245, "stateid('texas')"),
        "mixed chain": nested("largest(city(loc_2(state(traverse_1(longest(river(loc_2(", 60, "countryid('usa')"),
        "tree": f"answer({tree(7)})",
        "star": "(a / answer " + "".join(f":ARG1 (s{n} / state) " for n in range(999)) + ")",
    }
    commands: dict[str, list[str]] = {}
    for target in ("de", "zh"):
        for case, sentence in sentences.items():
            commands[f"{case}, {target}"] = ["translate", "--src", "en", "--tgt", target, sentence]
        for case, graph in graphs.items():
            commands[f"{case}, {target}"] = ["generate", "--lang", target, graph]
    worst("shrg", commands)


def treebanks(work: Path) -> None:
    """Small models of the other generators, on the largest graphs of Redwoods and at their limits."""
    profiles = [data(f"redwoods/profiles/train/{name}") for name in ("hike", "csli")]
    real = output("convert", "--to", "dmrs-json", "-i", profiles[0]).splitlines()
    largest = write_lines(work / "largest.jsonl", [max(real, key=len)])
    for system, size in [("pshrg", 128), ("hssr", 1000)]:
        model = work / system
        measure("train", "--model", model, "--lang", "en", "--system", system, "--profiles", *profiles)
        inputs = {"largest": largest}
        for shape, parent in [("chain", 1), ("tree", 2), ("bush", 5)]:
            nodes = [{"nodeid": n + 1, "predicate": ["_dog_n_1", "_of_p", "_see_v_1"][n % 3]} for n in range(size)]
            links = [{"from": (n - 1) // parent + 1, "to": n + 1, "rargname": f"ARG{1 + n % 2}", "post": "NEQ"}
                     for n in range(1, size)]
            graph = json.dumps({"top": 1, "nodes": nodes, "links": links})
            inputs[shape] = write_lines(work / f"{system}-{shape}.jsonl", [graph])
        generate: list[str | Path] = ["generate", "--model", model, "--lang", "en", "--from", "dmrs-json", "-i"]
        worst(system, {case: [*generate, path] for case, path in inputs.items()})


if __name__ == "__main__":
    run_parts({"speed": speed, "limits": limits, "treebanks": treebanks}, sys.argv[1:], __doc__)
