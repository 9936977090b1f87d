"""The pymodbus bus against a device whose replies the test writes by hand."""

import socket
import threading

import pytest

from configs.links import parse_link
from plc_bridge.client import ModbusBus
from plc_bridge.modbus import Refused, Silent


class Scripted:
    """Answers each request with the next reply. None is a reply that comes after the timeout."""

    def __init__(self, *replies):
        self._replies, self.heard, self.timed_out = list(replies), [], threading.Event()
        self._server = socket.create_server(("127.0.0.1", 0))
        threading.Thread(target=self._serve, daemon=True).start()

    def bus(self, timeout_s=5):
        link = parse_link(f"rtu-tcp://127.0.0.1:{self._server.getsockname()[1]}")
        bus = ModbusBus(link, 1, timeout_s)
        bus.open()
        return bus

    def close(self):
        self._server.close()

    def _serve(self):
        while self._replies:
            with self._server.accept()[0] as connection:
                while self._replies and (request := connection.recv(256)):
                    self.heard.append(request.hex(" ").upper())
                    if (reply := self._replies.pop(0)) is None:
                        self.timed_out.wait()
                        connection.sendall(framed("01 03 02 00 07"))
                        break
                    connection.sendall(reply)


def framed(text):
    body, crc = bytes.fromhex(text), 0xFFFF
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return body + crc.to_bytes(2, "little")


def test_rtu_frames_match_those_printed_in_deltas_manual(keep):
    replies = "01 10 01 12 00 02 E0 31", "01 03 04 00 B1 1F 40 A3 D4"
    device = keep(Scripted(*map(bytes.fromhex, replies)))
    bus = keep(device.bus())
    bus.write(16, 0x0112, [3000, 0])
    assert bus.read(3, 0x0200, 2) == [0x00B1, 0x1F40]
    assert device.heard == ["01 10 01 12 00 02 04 0B B8 00 00 FC EB", "01 03 02 00 00 02 C5 B3"]


def test_a_late_reply_is_never_taken_for_the_next_and_nothing_is_resent(keep):
    device = keep(Scripted(None, framed("01 03 02 00 2A")))
    bus = keep(device.bus(timeout_s=1))
    with pytest.raises(Silent, match="no reply in time"):
        bus.read(3, 2, 1)
    device.timed_out.set()
    with pytest.raises(Silent):
        bus.read(3, 6, 1)
    bus.open()
    assert bus.read(3, 6, 1) == [42]
    assert len(device.heard) == 2


def test_an_exception_is_a_refusal_with_its_code(keep):
    with pytest.raises(Refused, match="exception 2, no such address"):
        keep(keep(Scripted(framed("01 83 02"))).bus()).read(3, 5, 1)


@pytest.mark.parametrize("reply", ["01 03 02 00 01", "01 04 04 00 01 00 02", "01 06 00 02 00 01"])
def test_a_reply_that_does_not_fit_its_request_is_no_data(keep, reply):
    with pytest.raises(Silent, match="does not fit"):
        keep(keep(Scripted(framed(reply))).bus()).read(3, 52, 2)
