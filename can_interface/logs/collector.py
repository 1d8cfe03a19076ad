"""What the reader of every format fills: the diagnostic traffic, and an account of the rest."""

from can_interface.errors import LogError
from can_interface.recording import HEADER, Recording, read_header
from can_interface.transport import isotp
from can_interface.transport.events import Frame

MOST_ENTRIES = 1_000_000

Line = tuple[int, str]


class Collector:
    def __init__(self) -> None:
        self.recording = Recording()
        self.has_header = False
        self._entries = 0
        self._skipped = 0
        self._lost = 0
        self._first_skipped = ""

    def comment(self, number: int, text: str) -> None:
        if not text.startswith(HEADER + "{"):
            return
        try:
            about = read_header(text)
        except (ValueError, RecursionError) as error:
            raise LogError(f"Homologa's header in line {number} is damaged.") from error
        if self.has_header:  # recordings joined into one file
            first = self.recording.circumstances
            first.simulated |= about.simulated
            first.interruption = first.interruption or about.interruption
        else:
            self.recording.circumstances, self.has_header = about, True

    def frame(self, frame: Frame) -> None:
        if isotp.is_diagnostic(frame):
            self.count()
            self.recording.frames.append(frame)

    def count(self) -> None:
        """One more frame or line is held in memory."""
        self._entries += 1
        if self._entries > MOST_ENTRIES:
            raise LogError(f"it has more than {MOST_ENTRIES:,} diagnostic lines. Split it.")

    def skip(self, number: int, text: str, was_answer: bool) -> None:
        self._skipped += 1
        self._lost += was_answer
        self._first_skipped = self._first_skipped or f"line {number}: {text[:60]!r}"

    def finish(self) -> Recording:
        about = self.recording.circumstances
        if self._skipped:
            about.skipped_lines += self._skipped
            about.lost_frames += self._lost
            about.notes.append(
                f"Unreadable lines skipped: {self._skipped}. The first is {self._first_skipped}."
            )
        return self.recording
