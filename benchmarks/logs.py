"""Decoding a busy log against python-can's bare iteration over it, and the memory that it takes.

Run `python -m benchmarks.logs [FORMAT...]` in the project's folder.
"""

import sys
import tempfile
import time
import tracemalloc
from collections import deque
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

import can

from can_interface.decoder import decode
from can_interface.logs.load import load
from tests import log_files

FRAMES = 100_000
MF4_FRAMES = 50_000  # slow to write, but it must fill one of asammdf's 4 MB blocks
RUNS = 5
MOST_RATIO = 1.5
MOST_GROWTH = 1.25


def busy_log(folder: Path, form: str, count: int) -> Path:
    return log_files.write(folder, form, chain(log_files.reading(), log_files.background(count)))


def iterate(path: Path) -> None:
    with can.LogReader(path) as reader:
        deque(reader, maxlen=0)


def read(path: Path) -> None:
    if not decode(load(path)).ecus:
        raise SystemExit(f"{path.name} gave no ECU.")


def cpu_seconds(work: Callable[[], None]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_megabytes(path: Path) -> float:
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(folder: Path, form: str) -> bool:
    count = MF4_FRAMES if form == "mf4" else FRAMES
    path = busy_log(folder, form, count)
    # python-can cannot read SavvyCAN's CSV, so its own CSV of the same frames stands in.
    other = busy_log(folder, "csv", count) if form == "savvy" else path
    works = (partial(read, path), partial(iterate, other))
    runs = [[cpu_seconds(work) for work in works] for _ in range(RUNS)]
    ours, bare = map(min, zip(*runs, strict=True))
    small, large = peak_megabytes(path), peak_megabytes(busy_log(folder, form, 4 * count))
    print(
        f"| {form} | {count:,} | {ours:.3f} s | {bare:.3f} s | {ours / bare:.2f} "
        f"| {small:.1f} MB | {large:.1f} MB |",
        flush=True,
    )
    return ours <= MOST_RATIO * bare and large <= MOST_GROWTH * small


def main() -> int:
    forms = [form for form in log_files.FORMATS if form != "mf4" or find_spec("asammdf")]
    print("| Format | Frames | Homologa | python-can | Ratio | Memory | With 4 × the frames |")
    with tempfile.TemporaryDirectory() as folder:
        met = [measure(Path(folder), form) for form in sys.argv[1:] or forms]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
