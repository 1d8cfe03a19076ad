from can_interface.readout import Counters
from desktop.cli.readout_text import for_people, ratio
from tests.support import SHARED, homologa, needs_shared
from tests.traffic import VIN, VIN_ANSWER, candump, readout


def test_a_ratio_is_never_rounded_up_and_no_data_is_no_ratio():
    assert [ratio(Counters(*pair)) for pair in [(3359, 10000), (29, 100), (0, 0), (3, 0)]] == [
        "0.335",
        "0.290",
        "no data",
        "no ratio",
    ]


def test_the_text_form_marks_a_simulation_and_describes_codes():
    text = for_people(readout('# homologa {"simulated": true}\n' + candump("03", "43010420")))
    assert text.startswith("SIMULATED")
    assert "catalyst" in text.partition("P0420")[2].splitlines()[0].lower()


def test_a_log_is_printed_and_saved(tmp_path):
    (tmp_path / "car.log").write_text(candump("0902", VIN_ANSWER))
    there = ("--workspace", tmp_path / "work.db")
    done = homologa(*there, "decode", tmp_path / "car.log", "--save", "--json")
    assert (done.returncode, done.json["vin"]) == (0, VIN)
    assert homologa(*there, "status", "--json").json["readouts"] == 1


def test_an_unreadable_file_has_status_1(tmp_path):
    done = homologa("decode", tmp_path)
    assert done.returncode == 1
    assert "is a folder" in done.stderr


@needs_shared
def test_the_audi_gives_its_counters():
    done = homologa("decode", SHARED / "captures/iupr-audi-a6/elm.txt", "--json")
    catalyst = done.json["ecus"][0]["iupr"]["monitors"]["catalyst_bank1"]
    assert (done.returncode, catalyst) == (0, {"numerator": 2054, "denominator": 2225})


@needs_shared
def test_the_cut_off_skoda_gives_no_counters_and_status_3():
    path = SHARED / "captures/iupr-skoda-29bit-clone-truncated/elm.txt"
    done = homologa("decode", path, "--json")
    assert (done.returncode, done.json["complete"]) == (3, False)
    assert {ecu["iupr"] for ecu in done.json["ecus"]} == {None}
