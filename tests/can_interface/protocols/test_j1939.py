import pytest

from can_interface.decoder import Decoder, decode
from can_interface.ledger import BUSY
from can_interface.logs.load import parse
from can_interface.protocols import dtc, j1939
from can_interface.readout import Counters, Iupr
from can_interface.recording import Recording
from desktop.cli.readout_text import for_people
from tests.traffic import VIN, VIN_ANSWER, candump, counters
from tests.truck_traffic import frame, group

DM20 = "5400 1900 CA14F8 0300 0400 B812F8 0700 1900"
RATIOS = Iupr(25, 84, {"spn_5322": Counters(3, 4), "spn_4792": Counters(7, 25)})
CODE = "40FF 21061F23 FFFF"
OTHER_VIN = VIN[:-1] + "9"


def read(*parts):
    return decode(Recording([frame for part in parts for frame in part]))


def vin(text, source=0):
    return group(j1939.VIN, (text + "*maker").encode().hex(), source)


@pytest.mark.parametrize("to", [0xFF, 0xF9], ids=["BAM", "RTS"])
@pytest.mark.parametrize(
    ("item", "data", "key", "value"),
    [
        (j1939.DM20, DM20, "iupr", RATIOS),
        (j1939.DM20, DM20 + "F80BF8 FFFF FFFF", "iupr", RATIOS),
        (j1939.DM19, "51BAFEBD" + b"CAL".ljust(16, b"\0").hex(), "cvns", ["BDFEBA51"]),
        (j1939.DM21, "0100 0201 FFFF 0400", "distance_since_clear_km", 258),
        (j1939.DM21, "0100 0201 FFFF 0400", "minutes_with_mil", None),
        (j1939.DM5, "00001A0700000000", "obd_standard", "Euro VI"),
        (j1939.FINE_DISTANCE, "E8030000FFFFFFFF", "odometer_km", 5),
        (j1939.DISTANCE, "FFFFFFFF50000000", "odometer_km", 10),
        (j1939.DM12, CODE, "mil_on", True),
    ],
)
def test_a_parameter_group_gives_its_value(item, data, key, value, to):
    found = read(group(item, data, 0x3D, to))
    (ecu,) = found.ecus
    assert (found.complete, found.protocol, ecu.address) == (True, "J1939", "3D")
    assert getattr(ecu, key) == value


@pytest.mark.parametrize(
    ("item", "key"),
    [
        (j1939.DM12, "confirmed"),
        (j1939.DM23, "confirmed"),
        (j1939.DM6, "pending"),
        (j1939.DM28, "permanent"),
        (j1939.DM1, "active"),
    ],
)
@pytest.mark.parametrize(("data", "codes"), [(CODE, ["SPN1569-FMI31"]), ("00FF00000000FFFF", [])])
def test_each_list_of_codes_has_its_key(item, key, data, codes):
    lists = vars(read(group(item, data)).ecus[0].dtcs)
    expected = {key: codes} if codes or item != j1939.DM23 else {}  # alone it cannot say "none"
    assert {name: found for name, found in lists.items() if found is not None} == expected


def test_codes_and_monitors_are_named_for_people():
    text = for_people(read(group(j1939.DM1, CODE), group(j1939.DM20, DM20)))
    assert "SPN1569-FMI31  Torque reduced to protect the engine: condition present" in text
    assert "SCR catalyst (SPN 4792)" in text
    assert dtc.describe("SPN77-FMI25") == "Parameter 77: failure mode 25"


@pytest.mark.parametrize(("control", "code"), [(1, 0x11), (2, 0x22), (3, BUSY), (0, None)])
def test_a_negative_acknowledgement_is_a_refusal(control, code):
    decoder = Decoder()
    (message,) = decoder.feed(frame(0x18E8FF00, f"{control:02X}FFFFFFF900C200"))
    state = decoder.ledger.ecus["00"]
    assert (state.refused.get(j1939.DM20), state.answered, state.protocol) == (code, False, "j1939")
    assert decoder.ledger.about(message) == j1939.DM20


@pytest.mark.parametrize("to", [0xFF, 0xF9])
@pytest.mark.parametrize("lost", [1, 2, 3])
def test_counters_with_a_lost_packet_are_not_used(to, lost):
    frames = group(j1939.DM20, DM20, to=to)
    del frames[lost]
    found = read(frames)
    assert (found.complete, found.ecus[0].iupr) == (False, None)


@pytest.mark.parametrize("repeats", [True, False])
def test_a_sender_may_follow_or_ignore_a_second_clear_to_send(repeats):
    opening, *packets = group(j1939.DM20, DM20, to=0xF9)
    again = frame(0x18EC00F9, "110301FFFF00C200")
    found = read([opening, *packets[:2], again], packets if repeats else packets[2:])
    assert (found.complete, found.ecus[0].iupr) == (True, RATIOS)


def test_packets_of_two_answers_are_never_joined():
    newer = group(j1939.DM20, "55" + DM20[2:], to=0xF9)
    assert read(group(j1939.DM20, DM20, to=0xF9)[:3], newer[1:]).ecus[0].iupr is None


def test_a_periodic_broadcast_cut_by_the_end_is_no_fault():
    found = read(group(j1939.DM20, DM20), group(j1939.DM1, "40FF 21061F23 6E000001")[:-1])
    assert (found.complete, found.ecus[0].dtcs.active) == (True, None)


def car(*exchanges):
    return parse("".join(candump(*exchange) for exchange in exchanges)).frames


def test_two_trucks_or_a_truck_and_a_car_are_not_mixed():
    ratios = group(j1939.DM20, DM20)
    for found in (
        read(vin(VIN), ratios, vin(OTHER_VIN)),
        read(vin(OTHER_VIN), car(("0902", VIN_ANSWER))),
        read(vin(VIN), ratios, car(("0908", counters(8, 16)))),
        read(ratios, car(("0902", VIN_ANSWER))),
    ):
        assert (found.several_vehicles, found.ecus, found.vin) == (True, [], None)


def test_a_truck_on_two_protocols_is_one_vehicle_by_its_vin():
    found = read(vin(VIN), car(("22F802", "62F802" + VIN.encode().hex())))
    assert (found.vin, [ecu.address for ecu in found.ecus]) == (VIN, ["00", "7E8"])


def test_overheard_broadcasts_lend_a_car_no_odometer():
    found = read(group(j1939.FINE_DISTANCE, "E8030000FFFFFFFF"), car(("0902", VIN_ANSWER)))
    assert (found.vin, found.odometer_km, len(found.ecus)) == (VIN, None, 1)
    assert "left out" in found.warnings[0]
