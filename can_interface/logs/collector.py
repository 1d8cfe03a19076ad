"""What the reader of every format fills: the diagnostic traffic, and an account of the rest."""

from can_interface.errors import LogError
from can_interface.recording import HEADER, Recording, read_header
from can_interface.sieve import Sieve, may_matter
from can_interface.transport.events import Frame

MOST_ENTRIES = 1_000_000
_MOST_COMMENTS = 50

Line = tuple[int, str]


class Collector:
    def __init__(self) -> None:
        self.recording = Recording()
        self.has_header = False
        self.comments: list[str] = []  # the first ones, which are a format's heading
        self.open_line = 0  # the number of the last line, if the file ends within it
        self._sieve = Sieve()
        self._entries = 0
        self._skipped = 0
        self._lost = 0
        self._first_skipped = ""

    def comment(self, number: int, text: str) -> None:
        if len(self.comments) < _MOST_COMMENTS:
            self.comments.append(text)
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

    def wants(self, can_id: int, extended: bool) -> bool:
        return self.has_header or may_matter(can_id, extended)

    def frame(self, frame: Frame) -> None:
        if self.has_header:  # Homologa's own recording is evidence, and comes back as it was
            self.recording.frames.append(frame)
            self.count()
        else:
            self._sieve.take(frame)
            self.count(0)

    def note(self, text: str) -> None:
        self.recording.circumstances.notes.append(text)

    def cut_short(self, why: str) -> None:
        about = self.recording.circumstances
        about.interruption = about.interruption or why

    def count(self, more: int = 1) -> None:
        """So many more frames or lines are held in memory."""
        self._entries += more
        if self._entries + len(self._sieve) > MOST_ENTRIES:
            raise LogError(f"it has more than {MOST_ENTRIES:,} diagnostic lines. Split it.")

    def skip(self, number: int, text: str, was_answer: bool) -> None:
        self._skipped += 1
        self._lost += was_answer
        self._first_skipped = self._first_skipped or f"line {number}: {text[:60]!r}"

    def finish(self) -> Recording:
        self.recording.frames[:0] = self._sieve.frames()
        about = self.recording.circumstances
        if self._skipped:
            about.skipped_lines += self._skipped
            about.lost_frames += self._lost
            self.note(
                f"Unreadable lines skipped: {self._skipped}. The first is {self._first_skipped}."
            )
        return self.recording
