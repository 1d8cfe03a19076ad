"""Writes a workspace and a bundle of today's formats, if there are none yet."""

import gzip
import json
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

from core import profile
from core.exchange import bundle_file
from core.store import migrate
from core.workflows import demo
from core.workflows.evidence.export import export
from tests.laptops import at, content, fill_every_table

if __name__ == "__main__":
    here, revision = Path(__file__).parent, migrate.REVISIONS[-1]
    with tempfile.TemporaryDirectory() as folder, at(folder):
        home = Path(folder)
        profile.save(profile.Profile(name="Demo officer", authority="Demo authority"))
        with closing(demo.open_demo(None)) as workspace:
            fill_every_table(workspace, home)
            export(workspace, home / "bundle")
            counts = Counter(table for table, _ in content(workspace))
        for name, suffix, data in (
            (revision, "sqlite.gz", gzip.compress((home / "demo.sqlite").read_bytes())),
            (f"bundle_{bundle_file.FORMAT}", "homologa", (home / "bundle").read_bytes()),
        ):
            if not (here / f"{name}.{suffix}").exists():
                (here / f"{name}.{suffix}").write_bytes(data)
                (here / f"{name}.json").write_text(json.dumps(counts, indent=1) + "\n")
