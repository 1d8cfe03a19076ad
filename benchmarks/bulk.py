"""How imports, exports and `verify` grow with the workspace. For Linux and macOS.

python -m benchmarks.bulk FOLDER
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmarks.large_workspace import SIZES, prepared
from core.workflows import imports
from core.workflows.evidence import export, merge, verification
from core.workflows.workspace import Workspace

_JOBS = ("Table import", "Bundle export", "Bundle import", "Verify")
_MOST_MB, _MOST_GROWTH = 500, 15


def _job(name: str, location: str, scratch: Path, size: str) -> Callable[..., Any]:
    bundle, table = scratch / f"{size}.bundle", scratch / "results.csv"
    new = str(scratch / f"{name} {size}.sqlite")
    workspace = Workspace.open(new if name.endswith("import") else location)
    if name == "Table import":
        rows = (f"ZZTTEST1{n:09},2024-03-15,{n % 900}.5,{n % 70}" for n in range(25 * SIZES[size]))
        table.write_text("\n".join(["VIN,Date,CO (mg/km),NOx (mg/km)", *rows]))
        return lambda **watch: imports.store(
            workspace, table, "results", imports.Options(), **watch
        )
    if name == "Bundle export":
        return lambda **watch: export.export(workspace, bundle, **watch)
    if name == "Bundle import":
        return lambda **watch: merge.import_bundle(workspace, bundle, **watch)
    return lambda **watch: verification.verify(workspace, **watch)


def _measure(name: str, location: str, scratch: Path, size: str) -> tuple[float, float, float]:
    """CPU seconds, peak megabytes, and the longest time in which Cancel was not looked at."""
    job, asked = _job(name, location, scratch, size), [time.process_time()]

    def cancelled() -> bool:
        asked.append(time.process_time())
        return False

    result = job(cancelled=cancelled)
    asked.append(time.process_time())
    if isinstance(result, verification.Verification) and (result.problems or result.corrections):
        raise SystemExit(str([*result.problems, *result.corrections][0]))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return asked[-1] - asked[0], megabytes, max(b - a for a, b in pairwise(asked))


def main(folder: Path) -> int:
    locations, missed = {size: prepared(folder, size) for size in SIZES}, False
    with (
        tempfile.TemporaryDirectory(dir=folder) as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        for name in _JOBS:
            (tenth, _, _), (full, megabytes, deaf) = (
                fresh.submit(_measure, name, location, Path(scratch), size).result()
                for size, location in locations.items()
            )
            times = f"{tenth:.1f} s | {full:.1f} s | {full / tenth:.1f}"
            print(f"| {name} | {times} | {megabytes:.0f} MB | {deaf:.1f} s |", flush=True)
            missed |= full > _MOST_GROWTH * tenth or megabytes > _MOST_MB
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
