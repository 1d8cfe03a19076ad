"""The raw evidence of one reading, and its text form: a candump log or an ELM327 transcript."""

import json
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime

from can_interface.transport.events import Exchange, Frame

HEADER = "# homologa "
# The years 2005 to 2099. Other times count from a logger's start, or come from an unset clock.
_EPOCH_TIMES = (1_104_537_600, 4_102_444_800)


@dataclass
class Circumstances:
    """What the frames themselves cannot say."""

    live: bool = False  # Homologa did the asking, so what was advertised must be there
    simulated: bool = False
    adapter: str | None = None
    bitrate: int | None = None
    started: int | None = None  # seconds since 1970, where no frame carries the time
    interruption: str | None = None
    skipped_lines: int = 0
    lost_frames: int = 0  # skipped lines that came from an OBD ECU
    notes: list[str] = field(default_factory=list)


@dataclass
class Recording:
    frames: list[Frame] = field(default_factory=list)
    exchanges: list[Exchange] = field(default_factory=list)
    circumstances: Circumstances = field(default_factory=Circumstances)

    @property
    def started_at(self) -> datetime | None:
        seconds = self.frames[0].time if self.frames else self.circumstances.started or 0
        if _EPOCH_TIMES[0] <= seconds < _EPOCH_TIMES[1]:
            return datetime.fromtimestamp(seconds, UTC)
        return None

    def text(self) -> str:
        lines = [HEADER + json.dumps(asdict(self.circumstances))]
        lines += [
            f"({frame.time:.6f}) {'_'.join(frame.channel.split()) or 'can0'} "
            f"{frame.id:0{8 if frame.extended else 3}X}"
            f"{'##0' if len(frame.data) > 8 else '#'}{frame.data.hex().upper()}"
            for frame in self.frames
        ]
        for exchange in self.exchanges:
            lines += [f">{exchange.command}", *exchange.lines, ""]
        return "\n".join(lines) + "\n"


def read_header(line: str) -> Circumstances:
    """Raises ValueError for a header that Homologa did not write."""
    given = json.loads(line.removeprefix(HEADER))
    kinds = {"live": bool, "simulated": bool, "adapter": str, "bitrate": int, "started": int}
    kinds |= {"interruption": str, "skipped_lines": int, "lost_frames": int, "notes": list}
    if not isinstance(given, dict):
        raise ValueError(line)
    known = {key: given[key] for key in kinds if given.get(key) is not None}
    if not all(isinstance(value, kinds[key]) for key, value in known.items()):
        raise ValueError(line)
    known["notes"] = [str(note) for note in known.get("notes", [])]
    return Circumstances(**known)
