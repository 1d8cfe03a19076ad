"""Commands that verify evidence and carry it between workspaces."""

import re
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import CannotDo, InvalidInput
from desktop.cli.output import Json, emit, note, progress
from desktop.cli.workspace import opened
from desktop.statuses import FAILED

if TYPE_CHECKING:
    from core.workflows.evidence.merge import Merge
    from core.workflows.evidence.verification import Verification
    from core.workflows.workspace import Workspace

bundle = typer.Typer(help="Carry records between workspaces, signed.", no_args_is_help=True)


def _existing(context: typer.Context) -> "Workspace":
    """Opening would make an empty workspace of a mistyped name, and that one would verify."""
    from core import folders

    location = context.obj or str(folders.default_workspace())
    if "://" not in location:
        path = Path(location).expanduser()
        if not path.exists():
            raise CannotDo(f"There is no workspace {path}.")
        if path.is_file() and not path.stat().st_size:
            raise CannotDo(f"{path} is an empty file, not a workspace.")
    return opened(context)


def _verified(result: "Verification") -> str:
    verdict = "The evidence is intact" if result.ok else "The evidence does NOT verify"
    lines = [f"{verdict}: {result.records} records, {result.entries} journal entries."]
    signers = [f"{key}  {', '.join(authors)}" for key, authors in result.signers.items()]
    for title, items in (
        ("Problems", result.problems),
        ("Intact, but computed differently today", result.corrections),
        ("Notes", result.notes),
        ("Signers", signers),
    ):
        if items:
            lines += [f"{title}:", *(f"  {item}" for item in items)]
    return "\n".join([*lines, f"Evidence digest: {result.digest or 'none yet'}"])


def verify(
    context: typer.Context,
    digest: Annotated[
        str | None, typer.Option(help="A report's evidence digest, which the journal must hold.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check the journal and every record. Status 1 names what was altered, added or removed."""
    from core.workflows.evidence import verification

    if digest is not None and not re.fullmatch("[0-9a-fA-F]{64}", "".join(digest.split())):
        raise InvalidInput({"--digest": "An evidence digest has 64 hexadecimal digits."})
    result = verification.verify(_existing(context), progress, digest=digest)
    progress(1, "")
    emit({"ok": result.ok} | asdict(result), as_json, lambda: _verified(result))
    if not result.ok:
        if as_json:
            note("\n".join(map(str, result.problems)))
        raise typer.Exit(FAILED)


def key(as_json: Json = False) -> None:
    """Print this workstation's fingerprint, for others to compare before they trust it."""
    from core import workstation

    signer = workstation.signer()
    fingerprint = workstation.fingerprint(signer)
    emit({"fingerprint": fingerprint, "public_key": signer}, as_json, lambda: fingerprint)


@bundle.command("export")
def export_bundle(
    context: typer.Context,
    file: Path,
    family: Annotated[str | None, typer.Option(metavar="NAME", help="Only this family.")] = None,
    mask: Annotated[
        bool, typer.Option("--mask", help="Leave out plates and mask VIN serials.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write the workspace, or one family, to a signed file such as office.homologa."""
    from core import workstation
    from core.workflows.evidence.export import export
    from core.workflows.evidence.masking import export_masked
    from core.workflows.reports import names

    workspace = _existing(context)
    family_id = None if family is None else names.find(workspace, "family", family)
    manifest = (export_masked if mask else export)(workspace, file, family_id, progress)
    progress(1, "")
    fingerprint = workstation.fingerprint(manifest.signer)
    document = {"file": str(file), "fingerprint": fingerprint, "manifest": asdict(manifest)}
    emit(document, as_json, lambda: f"The bundle is in {file}, signed with the key {fingerprint}.")


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{table.replace('_', ' ')}: {n}" for table, n in sorted(counts.items()))


def _merged(result: "Merge", dry_run: bool) -> str:
    lines = [
        f"Signed by {result.manifest.author}, key {result.fingerprint}.",
        f"{'To add' if dry_run else 'Added'}: {_tally(result.added) or 'nothing'}.",
        f"{'To change' if dry_run else 'Changed'}: {_tally(result.changed) or 'nothing'}.",
        f"Already here: {result.repeated}.",
    ]
    if result.conflicts:
        lines.append(f"Conflicting edits: {result.conflicts}. Choose under Settings > Exchange.")
    if not result.known_signer:
        trust = (
            "is not known here: importing needs --trust" if dry_run else "is trusted from now on"
        )
        lines.append(f"This key {trust}.")
    return "\n".join(lines + ["Dry run: nothing was stored."] * dry_run)


@bundle.command("import")
def import_bundle(
    context: typer.Context,
    file: Path,
    trust: Annotated[bool, typer.Option("--trust", help="Accept a signer not yet known.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what changes.")] = False,
    as_json: Json = False,
) -> None:
    """Merge a bundle into the workspace: all of it or nothing, and nothing twice."""
    from core.workflows.evidence import merge

    result = merge.import_bundle(opened(context), file, trust, dry_run, progress)
    progress(1, "")
    document = vars(result) | {"manifest": asdict(result.manifest), "dry_run": dry_run}
    emit(document, as_json, lambda: _merged(result, dry_run))
