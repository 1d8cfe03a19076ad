import errno
from datetime import date
from pathlib import Path

import pytest

from core import files, workstation
from core.workflows import readings


@pytest.mark.parametrize(
    ("name", "allowed"),
    [
        ("Prüfung 1.pdf", "Prüfung 1.pdf"),
        ("e1*715/2007: a?.pdf", "e1-715-2007- a-.pdf"),
        ("..\\lab.csv. ", "..-lab.csv"),
        ("Aux.pdf", "_Aux.pdf"),
        ("Contour.pdf", "Contour.pdf"),
    ],
)
def test_a_proposed_file_name_is_allowed_on_windows(name, allowed):
    assert files.portable_name(name) == allowed


def test_the_key_is_made_on_a_drive_without_hard_links(tmp_path, monkeypatch):
    def refuse(link, target):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    monkeypatch.setenv("HOMOLOGA_HOME", str(tmp_path / "stick"))
    assert workstation.is_signed(b"x", workstation.sign(b"x"), workstation.signer())
    assert [path.name for path in (tmp_path / "stick").iterdir()] == ["workstation.key"]


def test_a_day_that_windows_cannot_place_is_refused():
    assert "1970" in readings.impossible_day(date(1970, 1, 1))
    assert readings.impossible_day(date(1971, 1, 1)) is None
