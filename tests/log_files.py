"""One simulated reading amid a busy bus, and the files that loggers would make of it."""

import gzip
import random

import can

from can_interface.simulator import offline, vehicles
from can_interface.transport.events import Frame

FORMATS = ("log", "log.gz", "asc", "blf", "trc", "csv", "savvy", "mf4")
START = 1_700_000_000.0


def reading():
    frames = offline.record(next(iter(vehicles.CATALOGUE.values()))).frames
    return [frame._replace(time=START + frame.time) for frame in frames]


def broadcasts(time, source=0):
    """What a truck's ECU repeats each second: distance, and two codes in a DM1 sent by BAM."""
    for can_id, data in (
        (0x18FEC100, "00093D00FFFFFFFF"),
        (0x1CECFF00, "200A0002FFCAFE00"),
        (0x1CEBFF00, "0144FF640001016E"),
        (0x1CEBFF00, "02000001FFFFFFFF"),
    ):
        yield Frame(time, can_id + source, bytes.fromhex(data), True)


def background(count):
    """2,000 frames a second, half of them J1939, of which 16 are ECUs' broadcast diagnostics."""
    chance = random.Random(1)
    ids = [*range(0x100, 0x128), *(0x0CF00000 + (n << 8) for n in range(40))]
    for number in range(count):
        time, can_id = START + 10 + number / 2000, chance.choice(ids)
        if number % 500 == 0:
            yield from broadcasts(time, number // 500 % 4)
        yield Frame(time, can_id, chance.randbytes(8), can_id > 0x7FF)


def write(folder, form, frames):
    path = folder / f"bus.{form}"
    if form == "savvy":  # python-can has no writer for it
        with path.open("w") as file:
            file.write("Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n")
            for f in frames:
                file.write(f"{round(f.time * 1e6)},{f.id:08X},{str(f.extended).lower()},Rx,0,")
                file.write(f"{len(f.data)},{f.data.hex(',').upper()}\n")
    elif form.endswith(".gz"):
        path.write_bytes(gzip.compress(write(folder, form[:-3], frames).read_bytes(), 1))
    else:
        with can.Logger(path) as writer:
            for time, can_id, data, extended, _ in frames:
                writer(can.Message(time, can_id, extended, data=data, channel=0))
    return path
