"""What every log format must do."""

import gzip
import random
from datetime import date

import pytest

from can_interface.decoder import decode
from can_interface.errors import LogError
from can_interface.logs import binary, source
from can_interface.logs.load import load
from tests.log_files import FORMATS, background, reading, write

# asammdf fails in its destructor after it has refused a file.
pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")

READING = reading()
FRAMES = [*READING, *background(60)]
TEXTS = ("log", "asc", "trc", "csv", "savvy")


def content(frames):
    return [(frame.id, frame.data, frame.extended) for frame in frames]


@pytest.fixture(scope="module", params=FORMATS)
def written(request, tmp_path_factory):
    if request.param == "mf4":
        pytest.importorskip("asammdf")
    return write(tmp_path_factory.mktemp("logs"), request.param, FRAMES).read_bytes()


@pytest.fixture
def loaded(tmp_path):
    def loaded(data, **options):
        (tmp_path / "unnamed").write_bytes(data)
        return load(tmp_path / "unnamed", **options)

    return loaded


def test_it_gives_the_readout_of_the_candump_form(written, loaded, tmp_path):
    found, expected = loaded(written), load(write(tmp_path, "log", FRAMES))
    assert content(found.frames[: len(READING)]) == content(READING)
    assert content(found.frames) == content(expected.frames)
    assert decode(found) == decode(expected)
    assert (decode(found).complete, found.circumstances.notes) == (True, [])


@pytest.mark.parametrize("form", ["asc", "blf", "trc", "csv", "savvy"])
def test_the_day_of_the_reading_is_kept(tmp_path, form):
    day = load(write(tmp_path, form, FRAMES)).started_at.date()
    # The writers of ASC and TRC name no time zone, and ASC's heading is the day of writing.
    assert abs(day - (date.today() if form == "asc" else date(2023, 11, 14))).days <= 1


def test_progress_ends_at_one_and_it_can_be_cancelled(written, loaded):
    steps = []
    loaded(written, progress=lambda part, _: steps.append(part))
    assert (steps == sorted(steps), steps[0] < 1, steps[-1]) == (True, True, 1)
    with pytest.raises(LogError, match="cancelled"):
        loaded(written, cancelled=lambda: True)


def test_a_cut_file_gives_no_frame_that_was_not_there(written, loaded):
    whole = content(loaded(written).frames)
    for size in random.Random(1).sample(range(len(written)), 12):
        try:
            found = loaded(written[:size])
        except LogError:
            continue
        kept = content(found.frames)
        assert all(any(i == k[0] and d.startswith(k[1]) for i, d, _ in whole) for k in kept)
        if written.startswith((b"\x1f\x8b", binary.BLF, *binary.MF4)):
            assert kept == whole or not decode(found).complete


def test_damage_never_crashes_and_in_a_packed_file_never_passes(written, loaded):
    whole, chance = content(loaded(written).frames), random.Random(2)
    for place in chance.sample(range(len(written) - 4), 12):
        try:
            found = loaded(written[:place] + chance.randbytes(4) + written[place + 4 :])
        except LogError:
            continue
        if decode(found).complete and written.startswith((b"\x1f\x8b", binary.BLF)):
            assert content(found.frames) == whole


@pytest.mark.parametrize("form", TEXTS)
def test_unreadable_lines_are_counted_and_a_cut_answer_is_missed(tmp_path, loaded, form):
    lines = write(tmp_path, form, READING).read_bytes().splitlines()
    lines = [line for line in lines if not line.startswith(b"End")]
    found = decode(loaded(b"\n".join([*lines[:-1], b"?", b"1 2", lines[-1]])))
    assert (found.skipped_lines, found.complete) == (2, True)
    found = decode(loaded(b"\n".join(lines).removesuffix(b" R")[:-1]))
    assert (found.skipped_lines, found.complete) == (1, False)


@pytest.mark.parametrize("form", ["asc", "blf"])
def test_gzip_is_unpacked_up_to_a_limit(tmp_path, loaded, monkeypatch, form):
    plain = write(tmp_path, form, FRAMES).read_bytes()
    assert loaded(gzip.compress(plain)) == loaded(plain)
    assert "gzip" in loaded(gzip.compress(plain)[:-4]).circumstances.interruption
    monkeypatch.setattr(source, "MOST_BYTES", 5000)
    with pytest.raises(LogError, match="larger than"):
        loaded(gzip.compress(plain + b"\n" * 5000))


def test_a_blf_container_with_a_damaged_heading_is_missed(tmp_path, loaded):
    data = bytearray(write(tmp_path, "blf", FRAMES).read_bytes())
    data[data.index(b"LOBJ") + 12] = 99
    assert not decode(loaded(data)).complete


def test_mf4_without_its_extra_says_what_to_install(loaded, monkeypatch):
    monkeypatch.setattr(binary, "find_spec", lambda name: None)
    with pytest.raises(LogError, match="extra 'mf4'"):
        loaded(b"MDF     4.10")
