"""What the benchmark scripts share: the binary, the data, and a stopwatch."""

import gzip
import os
import random
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent
SEMTRANS = os.environ.get("SEMTRANS", str(ROOT / "target/release/semtrans"))
# Linux counts a parent's memory in its child's peak, so the command gets a small parent of its own.
STOPWATCH = """
import os, sys, time
start, silence = time.monotonic(), (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)
_, status, used = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=[silence]), 0)
print(status, time.monotonic() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu: float
    megabytes: int

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.cpu:.2f} s of CPU, {self.megabytes} MB"


def measure(*arguments: str | Path) -> Cost:
    """Runs semtrans, and discards its standard output."""
    command = [sys.executable, "-S", "-c", STOPWATCH, SEMTRANS, "--quiet", *arguments]
    status, seconds, cpu, kilobytes = map(float, subprocess.check_output(command).split())
    if status:
        sys.exit(f"semtrans {arguments[0]} failed")
    return Cost(seconds, cpu, int(kilobytes) // 1024)


def output(*arguments: str | Path) -> str:
    return subprocess.check_output([SEMTRANS, "--quiet", *arguments], encoding="utf-8")


def data(path: str) -> Path:
    return Path(os.environ["SEMTRANS_DATA"]) / path


def read_lines(path: Path) -> list[str]:
    content = path.read_bytes()
    text = (gzip.decompress(content) if path.suffix == ".gz" else content).decode()
    return text.removesuffix("\n").split("\n")


def write_lines(path: Path, lines: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)
    return path


def geoquery_model(work: Path) -> Path:
    """English and Chinese by the default recipe, trained once for each run of a script."""
    model, folder = work / "geoquery", data("geoquery")
    if not model.exists():
        files = [f"--text={code}={folder}/standard/train.{code}" for code in ("en", "zh")]
        files += [f"--entities={code}={folder}/entities/{code}.tsv" for code in ("en", "zh")]
        measure("train", "--model", model, "--graphs", folder / "standard/train.funql", *files)
    return model


def varied_text(seed: int) -> Iterator[str]:
    """Endless EWT sentences, with a quarter of their words drawn from a Zipfian 200,000."""
    sentences = [line.split() for line in read_lines(data("lm/ewt.train.txt"))]
    draws = random.Random(seed)
    while True:
        words = draws.choice(sentences)
        yield " ".join(f"w{int(200_000 ** draws.random())}" if draws.random() < 0.25 else w for w in words)


def run_parts(parts: Mapping[str, Callable[[Path], None]], names: list[str], usage: str | None) -> None:
    """Runs the named parts, or all, in one scratch folder."""
    if not set(names) <= set(parts):
        sys.exit(usage)
    with TemporaryDirectory() as work:
        for name in names or parts:
            parts[name](Path(work))
