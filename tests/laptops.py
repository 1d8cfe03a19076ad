"""Several workstations in one test, and what their workspaces hold."""

import os
from contextlib import contextmanager

from core.store import journal, rows
from core.workflows import emissions, own_rulebook, results
from core.workflows.evidence.scan import scan


@contextmanager
def at(home):
    """Work with the key and settings in this folder."""
    before = os.environ.get("HOMOLOGA_HOME", "")
    os.environ["HOMOLOGA_HOME"] = str(home)
    try:
        yield
    finally:
        os.environ["HOMOLOGA_HOME"] = before


def content(workspace):
    with workspace.read() as session:
        return {
            (table.name, key): rows.digest(row)
            for table in (*journal.fixed_tables(), *journal.editable_tables())
            for key, row in scan(session, table)
        }


def fill_every_table(workspace, folder):
    """Adds to a demo what it lacks."""
    test = emissions.search(workspace)[0].id
    (folder / "report.txt").write_text("A laboratory's report")
    results.attach(workspace, test, folder / "report.txt")
    emissions.save_calculation(workspace, test, "regression", {"x": [1, 2, 3], "y": [1, 2, 3.1]})
    own_rulebook.load(workspace, own_rulebook.propose(workspace, _rulebook(folder)))


def _rulebook(folder):
    path = folder / "own.toml"
    path.write_text('["iupr.period_months"]\nconfirm = 18\nsource = "Our copy"\n')
    return path
