from datetime import UTC, datetime

import pytest

from can_interface import decoder
from can_interface.errors import LogError
from can_interface.logs import collector
from can_interface.logs.load import load, parse
from can_interface.recording import Circumstances, Recording
from tests.traffic import VIN, VIN_ANSWER, candump, ecu, headers_off, headers_on, readout

LOG, TRANSCRIPT, BARE = (
    form("0902", VIN_ANSWER) + form("0908", "490810012C2328" + "00640100" * 7)
    for form in (candump, headers_on, headers_off)
)
SAVED_AS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without BOM": lambda text: text.encode("utf-16-be"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "title": lambda text: f"Status of car 2\nPrüfung #4\n\n# note\n{text}".encode("cp1252"),
    "colours": lambda text: text.replace("\n", "\x1b[0m\n\x1b[1;32m").encode(),
    "lower case": lambda text: text.lower().encode(),
}


@pytest.mark.parametrize("text", [LOG, TRANSCRIPT, BARE], ids=["log", "headers", "bare"])
@pytest.mark.parametrize("how", SAVED_AS)
def test_a_file_gives_the_same_readout_however_it_was_saved(tmp_path, text, how):
    (tmp_path / "car.csv").write_bytes(SAVED_AS[how](text))
    found = decoder.decode(load(tmp_path / "car.csv"))
    assert found == readout(text)
    assert (found.vin, found.warnings) == (VIN, [])


@pytest.mark.parametrize("text", [LOG + "rubbish\n", TRANSCRIPT, BARE, "(0) can0 123#00"])
def test_a_recording_survives_its_text_form(text):
    recording = parse(text)
    assert parse(recording.text()) == recording


def test_circumstances_frames_and_exchanges_survive_together():
    about = Circumstances(
        True, True, adapter="slcan ü", bitrate=250_000, interruption="cable\npulled", notes=["a"]
    )
    recording = Recording(parse(LOG).frames, parse(TRANSCRIPT).exchanges, about)
    assert parse(recording.text()) == recording


def test_terminal_output_is_read():
    assert ecu("  can0  7E8   [8]  03 41 1C 06 00 00 00 00   '.A......'").obd_standard == "EOBD"
    assert ecu("ATZ\nELM327 v1.5\n011C\n41 1C 06\n".replace("\n011C", "\n>011C")).obd_standard
    assert ecu("011C\r41 1C 06\r\r>").obd_standard == "EOBD"


def test_background_traffic_and_tester_present_are_not_kept():
    noise = "(1) can0 123#00\n(1) can0 7E0#023E00\n(1) can0 7E8#027E00\n(1) can0 7E8#R\n"
    assert parse(noise + LOG) == parse(LOG)
    found = readout(noise)
    assert (found.ecus, found.complete, found.warnings) == ([], True, ["No OBD answer was found."])


def test_unreadable_lines_are_counted_and_a_lost_answer_makes_it_incomplete():
    found = readout("(1) can0 123#00\nrubbish\n(1) can0 123#0\n" + LOG)
    assert (found.skipped_lines, found.complete) == (2, True)
    assert "line 2: 'rubbish'" in found.warnings[0]
    assert not readout(LOG + "(1) can0 7E9#04430").complete


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (bytes(range(256)), "binary"),
        (b"PK\x03\x04", "compressed"),
        (b"Status\n> quoted mail\n", "neither"),
        (b"x" * 200_000, "line 1 is longer"),
        (b'# homologa {"live": 3}\n', "header in line 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_log_is_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(LogError, match=f"a: .*{cause}"):
        load(tmp_path / "a")


def test_a_folder_a_missing_file_a_limit_and_cancelling_are_errors(tmp_path, monkeypatch):
    with pytest.raises(LogError, match="is a folder"):
        load(tmp_path)
    path = tmp_path / "a.log"
    with pytest.raises(LogError, match="Cannot read"):
        load(path)
    path.write_text(LOG)
    with pytest.raises(LogError, match="was cancelled"):
        load(path, cancelled=lambda: True)
    monkeypatch.setattr(collector, "MOST_ENTRIES", 3)
    with pytest.raises(LogError, match="more than 3"):
        load(path)


def test_only_a_plausible_clock_gives_a_start_time():
    assert parse(LOG).started_at == datetime(2023, 11, 14, 22, 13, 20, 500_000, UTC)
    assert parse(LOG.replace("1700000000", "12")).started_at is None
    assert parse(TRANSCRIPT).started_at is None
