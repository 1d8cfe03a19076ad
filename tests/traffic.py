"""Builds candump logs and ELM327 transcripts from the bytes of answers."""

import struct

from can_interface import decoder
from can_interface.logs.load import parse

VIN = "1ZZTEST0000000120"
VIN_ANSWER = "490201" + VIN.encode().hex()


def counters(infotype, count):
    """Counter n is 300 + n, so that a shifted byte shows; there are 9000 ignition cycles."""
    values = struct.pack(f">{count}H", 300, 9000, *range(302, 300 + count))
    return f"49{infotype:02X}{count:02X}{values.hex()}"


def frames(answer):
    data = bytes.fromhex(answer)
    parts = [bytes([len(data)]) + data]
    if len(data) > 7:
        parts = [(0x1000 | len(data)).to_bytes(2) + data[:6]]
        starts = enumerate(range(6, len(data), 7), 1)
        parts += [bytes([0x20 | n & 0xF]) + data[i : i + 7] for n, i in starts]
    return [part.ljust(8, b"\xaa") for part in parts]


def candump(request, answer, source="7E8"):
    sent = [("7DF", frame) for frame in frames(request)]
    sent += [(source, frame) for frame in frames(answer)]
    return "".join(f"(1700000000.5) can0 {name}#{data.hex().upper()}\n" for name, data in sent)


def headers_on(request, answer, source="7E8"):
    return f">{request}\n" + "".join(f"{source} {f.hex(' ').upper()}\n" for f in frames(answer))


def headers_off(request, answer):
    first, *rest = frames(answer)
    if not rest:
        return f">{request}\n{bytes.fromhex(answer).hex(' ')}\n"
    parts = enumerate([first[2:], *(frame[1:] for frame in rest)])
    lines = "".join(f"{n & 0xF:X}: {part.hex(' ')}\n" for n, part in parts)
    return f">{request}\n{len(bytes.fromhex(answer)):03X}\n{lines}"


def k_line(request, *messages):
    lines = (bytes.fromhex("486B10" + message) for message in messages)
    return f">{request}\n" + "".join(f"{m.hex(' ')} {sum(m) & 0xFF:02x}\n" for m in lines)


def numbered(answer):
    """The K-line messages of a service 09 answer that is given in its CAN form."""
    body = answer[6:]
    starts = enumerate(range(0, len(body), 8), 1)
    return [f"{answer[:4]}{n:02X}{body[i : i + 8]}" for n, i in starts]


def readout(text):
    return decoder.decode(parse(text))


def ecu(text):
    found = readout(text)
    assert found.complete, found.warnings
    (only,) = found.ecus
    return only
