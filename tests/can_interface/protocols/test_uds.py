import pytest

from can_interface.decoder import Decoder
from can_interface.logs.load import parse
from can_interface.protocols import items, uds
from can_interface.protocols.items import Item
from can_interface.readout import Counters
from desktop.cli.readout_text import for_people
from tests.traffic import VIN, VIN_ANSWER, candump, counters, ecu, headers_off, headers_on, readout

every_form = pytest.mark.parametrize("form", [candump, headers_on, headers_off])
VIN_BYTES = VIN.encode().hex()
CONFIRMED, PENDING = "194233081E", "194233041E"


@every_form
@pytest.mark.parametrize(
    ("asked", "answer", "key", "value"),
    [
        ("22F802", "62F802" + VIN_BYTES, "vin", VIN),
        ("22F802", "62F80201" + VIN_BYTES, "vin", VIN),
        ("22F190", "62F190" + VIN_BYTES + "00" * 7, "vin", VIN),
        ("22F806", "62F806 6953CD4B 011F6EF2", "cvns", ["6953CD4B", "011F6EF2"]),
        ("22F421F431", "62 F421 0007 F431 0102", "distance_since_clear_km", 258),
        ("22F501", "62F501 0102030405AB", "readiness_raw", "0102030405AB"),
    ],
)
def test_an_identifier_gives_its_value(form, asked, answer, key, value):
    assert getattr(ecu(form(asked, answer)), key) == value


@every_form
@pytest.mark.parametrize("start", [4, 6], ids=["with a count byte", "without"])
def test_group_counters_are_those_of_j1979(form, start):
    classic = counters(0x0B, 18)
    found = ecu(form("22F80B", "62F80B" + classic[start:]))
    assert found.iupr == ecu(form("090B", classic)).iupr


def test_counters_of_no_whole_length_are_not_used():
    found = readout(candump("22F808", "62F808" + counters(8, 16)[6:-2]))
    assert (found.complete, found.ecus[0].iupr) == (False, None)


@every_form
@pytest.mark.parametrize(
    ("asked", "answer", "lists"),
    [
        (CONFIRMED, "594233FFFF04 02 042000 08", (["P0420-00"], None, None)),
        (CONFIRMED, "594233FFFF04", ([], None, None)),
        (PENDING, "594233FFFF04", (None, [], None)),
        (PENDING, "594233FFFF04 02 042000 0C", (None, ["P0420-00"], None)),
        (CONFIRMED, "594233FFFF02 02 21061F 08", (["SPN1569-FMI31"], None, None)),
        ("195533", "595533FF04 042000 0C", (None, None, ["P0420-00"])),
    ],
)
def test_codes_go_to_the_list_that_was_asked_for(form, asked, answer, lists):
    found = ecu(form(asked, answer)).dtcs
    assert (found.confirmed, found.pending, found.permanent) == lists


def test_codes_without_their_request_never_shorten_a_list():
    text = candump(CONFIRMED, "594233FFFF04 02 042000 0C 02 017100 08")
    text += candump("1902FF", "594233FFFF04 02 042000 0C")
    assert ecu(text).dtcs.confirmed == ["P0420-00", "P0171-00"]


@every_form
def test_a_ratio_of_one_code_is_shown_but_is_no_group_counter(form):
    text = form("190604200091", "5906 042000 00 91 012C 03E8") + form(
        "190601710091", "590601710000"
    )
    assert (ecu(text).code_ratios, ecu(text).iupr) == ({"P0420-00": Counters(300, 1000)}, None)
    assert "P0420-00 300/1000 0.300" in " ".join(for_people(readout(text)).split())


@pytest.mark.parametrize(
    ("first", "protocol"),
    [("", "j1979"), (("0100", "4100BE7FB813"), "j1979"), (("22F810", "62F81001"), "uds")],
)
def test_the_vin_in_f190_does_not_decide_the_protocol(first, protocol):
    text = (candump(*first) if first else "") + candump("22F190", "62F190" + VIN_BYTES)
    decoder = Decoder()
    for frame in parse(text).frames:
        decoder.feed(frame)
    assert (decoder.ledger.ecus["7E8"].protocol, readout(text).vin) == (protocol, VIN)


def test_a_manufacturers_own_conversation_changes_nothing():
    ours = candump("0902", VIN_ANSWER)
    theirs = [
        candump("221234", "621234" + "AB" * 20),
        candump("221234", "621234" + "AB" * 20).rsplit("(", 1)[0],
        candump("221235", "7F2278") + candump("221236", "7F2233", "7E9"),
        candump("1902FF", "5902FF 042000 08", "7EA"),
        candump("190604200001", "5906 042000 00 01 05"),
        candump("22F190", "62F190 010203"),
    ]
    for text in theirs:
        assert readout(ours + text) == readout(ours)


def test_pending_is_redeemed_by_the_answer():
    waiting = candump("22F421F431", "7F2278")
    assert not readout(waiting).complete
    assert readout(waiting + "(1700000000.6) can0 7E8#0562F4310102AAAA\n").complete


def test_two_vans_are_not_mixed():
    text = candump("22F802", "62F802" + VIN_BYTES)
    assert readout(text + candump("22F802", "62F802" + VIN_BYTES[:-2] + "39")).several_vehicles


@pytest.mark.parametrize(
    "item",
    [
        *(items.VIN, items.STATUS, items.CONFIRMED, items.PENDING, items.PERMANENT),
        *(items.UDS_VIN, items.RATIO_CODES, Item(items.CODE_RATIO, 0x042000)),
    ],
)
def test_a_request_is_read_back_as_its_item(item):
    assert uds.asked(uds.request([item])) == [item]
