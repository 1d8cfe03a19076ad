"""How the time to import emission results grows with the number of rows."""

import tempfile
import time
from pathlib import Path

from core.workflows import imports
from core.workflows.workspace import Workspace

for count in (5_000, 50_000):
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "results.csv")
        rows = (f"ZZTTEST1{n:09},2024-03-15,{n % 900}.5,{n % 70}" for n in range(count))
        table.write_text("\n".join(["VIN,Date,CO (mg/km),NOx (mg/km)", *rows]))
        workspace = Workspace.open(str(Path(folder, "workspace.sqlite")))
        for attempt in ("first", "repeated"):
            start = time.perf_counter()
            done = imports.store(workspace, table, "results", imports.Options())
            print(f"{count} rows, {attempt}: {time.perf_counter() - start:.1f} s, {done}")
        workspace.close()
