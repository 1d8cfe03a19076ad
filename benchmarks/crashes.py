"""Kills a writer at random moments: python -m benchmarks.crashes [KILLS]. Not on Windows."""

import os
import random
import signal
import sys
import tempfile
import time
from itertools import count
from pathlib import Path
from uuid import UUID

from sqlalchemy import select

from can_interface.simulator import offline, vehicles
from core.store.vehicles import Reading
from core.workflows import readings
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace

KILLS_PER_FILE = 10  # verifying takes longer as a file grows
RECORDING = offline.record(vehicles.CATALOGUE["petrol"])


def _write(path: str, first: int, acknowledge: int) -> None:
    """Stores readings until killed. Reopens now and then, so that checkpoints are hit too."""
    for number in count(first, 3):
        workspace = Workspace.open(path)
        for step in range(3):
            RECORDING.circumstances.notes = [f"Reading {number + step}"]
            os.write(acknowledge, readings.save(workspace, RECORDING, "vehicle").bytes)
        workspace.close()


def _killed(path: str, first: int, delay: float, under_way: bool) -> set[UUID]:
    """What the writer had acknowledged. With `under_way`, the delay starts at its first record."""
    listen, acknowledge = os.pipe()
    if not (writer := os.fork()):
        try:
            _write(path, first, acknowledge)
        finally:
            os._exit(1)
    os.close(acknowledge)
    with os.fdopen(listen, "rb") as pipe:
        keys = pipe.read(16) if under_way else b""
        time.sleep(delay)
        os.kill(writer, signal.SIGKILL)
        if not os.WIFSIGNALED(os.waitpid(writer, 0)[1]):
            sys.exit("The writer failed by itself.")
        keys += pipe.read()
    return {UUID(bytes=keys[n : n + 16]) for n in range(0, len(keys), 16)}


def main(kills: int, folder: Path) -> int:
    os.environ["HOMOLOGA_HOME"] = str(folder)
    warm = Workspace.open(None)  # the writers inherit all that this loads
    readings.save(warm, RECORDING, "vehicle")
    warm.close()
    chance, lost, failed = random.Random(83), set[UUID](), 0
    acknowledged: dict[str, set[UUID]] = {}
    for kill in range(kills):
        file, turn = divmod(kill, KILLS_PER_FILE)
        path = str(folder / f"{file}.sqlite")
        keys = acknowledged.setdefault(path, set())
        keys |= _killed(path, kill * 10_000, chance.uniform(0, 0.08), under_way=turn % 3 > 0)
        workspace = Workspace.open(path)
        with workspace.read() as session:
            lost |= keys - set(session.scalars(select(Reading.id)))
        failed += not verify(workspace).ok
        workspace.close()
    total = sum(map(len, acknowledged.values()))
    print(f"{kills} kills, {total} acknowledged, {len(lost)} lost, {failed} failed verifications")
    return int(bool(lost or failed or not total))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 200, Path(scratch)))
