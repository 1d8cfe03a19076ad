"""Bus time of a whole inspection over slcan, against the least that its requests can take.

    python -m benchmarks.bus_time [RUNS]

Needs a pseudo-terminal, so not on Windows. Scapy and python-OBD are measured if they are installed.
"""

import logging
import math
import multiprocessing
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.util import find_spec
from multiprocessing.connection import Connection

from can_interface.adapters.choice import Adapter
from can_interface.decoder import decode
from can_interface.reader import read
from can_interface.simulator.elm_chip import Chip, Quirks
from can_interface.simulator.elm_front import on_pty
from can_interface.simulator.slcan_front import slcan_front
from can_interface.simulator.vehicles import CATALOGUE, Vehicle

CAR = CATALOGUE["petrol"]
WINDOW_S = 0.05
TARGET = 1.25

Front = Callable[[Vehicle], AbstractContextManager[str]]


def floor(car: Vehicle) -> tuple[int, float]:
    """The needed requests and their seconds, from what the ECUs hold and not from the reader."""
    held = Counter(item.service for item in {item for ecu in car.ecus for item in ecu.data})
    # Nothing tells who will answer 01 00, 06 00 and 0A; every OBD ECU answers 09 00, 03 and 07.
    windows, known = 3, 3
    known += 2  # the further bitmaps of services 01 and 06, each in one request
    known += math.ceil(held[0x01] / 6) + held[0x06] + held[0x09]
    return windows + known, windows * WINDOW_S + known * car.delay_s


class IdealChip(Chip):
    """An ELM327 that takes the ECU's delay and never waits for more: the best case for its user."""

    def obey(self, command: str) -> list[str]:
        command = command.replace(" ", "")
        if not command.startswith("AT"):
            time.sleep(CAR.delay_s)
        return super().obey(command)


def elm_front(car: Vehicle) -> AbstractContextManager[str]:
    return on_pty(IdealChip(car, Quirks()))


def _serve(front: Front, pipe: Connection) -> None:
    with front(CAR) as device:
        pipe.send(device)
        pipe.recv()


@contextmanager
def plugged_in(front: Front) -> Iterator[str]:
    """In a process of its own, as a real car does not share the reader's interpreter."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_serve, args=(front, theirs), daemon=True)
    process.start()
    theirs.close()  # so that its failure ends our wait
    try:
        yield ours.recv()
    finally:
        ours.send(None)
        process.join()


def homologa(device: str) -> tuple[float, float]:
    """Seconds from the first request until the reader has finished, and with the opening."""
    start, finished = time.time(), []
    recording = read(Adapter("slcan", device), lambda *_: finished.append(time.time()))
    if not decode(recording).complete:
        sys.exit("The reading was incomplete.")
    return finished[-1] - recording.frames[0].time, finished[-1] - start


def scapy(device: str) -> str:
    from scapy.config import conf

    logging.disable(logging.WARNING)
    conf.contribs["CANSocket"] = {"use-python-can": True}
    conf.contribs["ISOTP"] = {"use-can-isotp-kernel-module": False}
    from scapy.contrib.automotive.obd.obd import OBD
    from scapy.contrib.automotive.obd.scanner import OBD_Scanner
    from scapy.contrib.cansocket_python_can import PythonCANSocket
    from scapy.contrib.isotp import ISOTPSoftSocket

    with (
        PythonCANSocket(interface="slcan", channel=device, bitrate=CAR.bitrate) as bus,
        ISOTPSoftSocket(bus, tx_id=0x7E0, rx_id=0x7E8, basecls=OBD, padding=True) as ecu,
    ):
        scanner, start = OBD_Scanner(ecu, full_scan=False, timeout=0.1), time.perf_counter()
        scanner.scan(timeout=60)
        seconds = time.perf_counter() - start
    answers = sum(len(case.results_with_response) for case in scanner.configuration.test_cases)
    return f"{seconds:.2f} s for {answers} answers of the engine ECU"


def python_obd(device: str) -> str:
    import obd

    obd.logger.setLevel("CRITICAL")
    start = time.perf_counter()
    link = obd.OBD(device, baudrate=38400, fast=False)  # its short cuts would save nothing here
    opened = time.perf_counter()
    reading = [command for command in link.supported_commands if command.mode in (1, 3, 6, 7, 9)]
    answers = sum(not link.query(command).is_null() for command in reading)
    seconds = time.perf_counter() - opened
    link.close()
    return f"{seconds:.2f} s for {answers} answers, after {opened - start:.2f} s to connect"


def main(runs: int) -> int:
    requests, least = floor(CAR)
    print(f"Floor: {least:.3f} s for {requests} requests")
    with plugged_in(slcan_front) as device:
        on_bus, in_all = zip(*(homologa(device) for _ in range(runs)), strict=True)
    median, best = statistics.median(on_bus), min(on_bus)
    print(f"Bus time, median of {runs}: {median:.3f} s ({median / least:.2f} x)")
    print(f"Bus time, best: {best:.3f} s ({best / least:.2f} x)")
    print(f"With opening and listening, median: {statistics.median(in_all):.3f} s")
    if find_spec("scapy"):
        with plugged_in(slcan_front) as device:
            print(f"Scapy's OBD scanner: {scapy(device)}")
    if find_spec("obd"):
        with plugged_in(elm_front) as device:
            print(f"python-OBD, over the simulated ELM327: {python_obd(device)}")
    return int(median > TARGET * least)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 9))
