"""A report being put together. It notes what the body rests on, for the first and last page."""

from collections import Counter
from uuid import UUID

from core import __version__, profile
from core.exchange.document import (
    Block,
    Cell,
    Document,
    Facts,
    Heading,
    Paragraph,
    Signature,
    Table,
    Verdict,
)
from core.rules.finding import Finding
from core.store.base import now
from core.store.vehicles import Reading
from core.workflows.evidence.verification import evidence_digest
from core.workflows.workspace import Workspace


def given(*rows: tuple[str, Cell]) -> Facts:
    """Only the facts that have a value."""
    return Facts([(name, value) for name, value in rows if value not in (None, "")])


def source(reading: Reading) -> str:
    words = {"vehicle": "Vehicle", "log": "Log file", "typed": "Typed"}
    return "Simulated" if reading.simulated else words[reading.source]


def _adapter(reading: Reading) -> str:
    if reading.source == "vehicle":
        return reading.origin or "adapter not recorded"
    return "none: typed counters" if reading.source == "typed" else "not known: log file"


class Draft:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.blocks: list[Block] = []
        self.readings: dict[UUID, Reading] = {}
        self.unconfirmed: dict[str, str] = {}  # the clause, by the value's title

    def add(self, *blocks: Block) -> None:
        """Leaves out a table without rows."""
        for block in blocks:
            if isinstance(block, Verdict):
                self.rest_on(block.finding)
            if not isinstance(block, Table | Facts) or block.rows:
                self.blocks.append(block)

    def rest_on(self, finding: Finding) -> None:
        clauses = {entry["title"]: entry["clause"] for entry in finding.law.values()}
        for title in finding.unconfirmed:
            self.unconfirmed[title] = clauses.get(title) or self.unconfirmed.get(title, "")

    def _warnings(self) -> list[Block]:
        sources = Counter(map(source, self.readings.values()))
        texts = []
        if self.workspace.is_demo:
            texts.append("Demonstration: the manufacturers, vehicles and results are invented.")
        for name, text in (
            ("Simulated", "Simulated, not from a real vehicle"),
            ("Typed", "Typed in, with no raw frames behind the counters"),
        ):
            if sources[name]:
                share = f": {sources[name]} of {sources.total()} readings" * (sources.total() > 1)
                texts.append(f"{text}{share}.")
        return [Paragraph(" ".join(texts), warning=True)] if texts else []

    def _front_matter(self, author: str, authority: str, digest: str) -> list[Block]:
        adapters = sorted(set(map(_adapter, self.readings.values())))
        count = len(self.unconfirmed)
        facts = Facts(
            [
                ("Authority", authority or "not given"),
                ("Author", author),
                ("Written", now()),
                ("Adapters", "; ".join(adapters) or "none: this report holds no reading"),
                ("Application", f"Homologa {__version__}"),
                ("Rulebook", self.workspace.rulebook.version),
                ("Unconfirmed values", f"{count}, listed at the end" if count else "none"),
                ("Evidence digest", digest),
                ("To check it", "homologa verify --digest DIGEST"),
            ]
        )
        return [*self._warnings(), facts]

    def finish(self, title: str, subtitle: str) -> Document:
        user = profile.current()
        author = self.workspace.author or user.name
        digest = evidence_digest(self.workspace)
        front = self._front_matter(author, user.authority, digest)
        if self.unconfirmed:
            self.add(
                Heading("Unconfirmed values"),
                Table(
                    "To check against the legal text",
                    ["Value", "Clause"],
                    [[*r] for r in self.unconfirmed.items()],
                ),
            )
        footer = f"Homologa {__version__} · rulebook {self.workspace.rulebook.version}"
        if self.workspace.setting("masked"):
            footer += " · masked copy: VIN serials are pseudonyms"
        if self.workspace.is_demo or any(r.simulated for r in self.readings.values()):
            footer += " · contains simulated data"
        footer += f"\nhomologa verify --digest {digest}"
        blocks = [*front, *self.blocks, Signature(author, user.authority)]
        return Document(title, subtitle, author, user.authority, footer, blocks)
