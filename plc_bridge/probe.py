"""One read, sent and heard as raw bytes, to find out why a device does not answer."""

import socket
import struct
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Literal

from pymodbus.framer import FramerRTU

from configs.links import Link, SerialLink
from plc_bridge.client import open_serial

WAIT_S = 0.15

# "echo" is the request alone, and "echo and reply" the request with an answer after it.
Heard = Literal["nothing", "noise", "echo", "reply", "echo and reply"]


def listen(link: Link, unit: int, function: int, address: int) -> Heard:
    """An exception is a reply too. Raises Silent or OSError if the link cannot be opened."""
    body = struct.pack(">BBHH", unit, function, address, 1)
    request = (
        struct.pack(">HHH", 0x5343, 0, len(body)) + body if link.kind == "tcp" else _framed(body)
    )
    if isinstance(link, SerialLink):
        with closing(open_serial(link, WAIT_S)) as port:
            port.reset_input_buffer()
            port.write(request)
            heard = port.read(64)
    else:
        with socket.create_connection(link.address, 1) as connection:
            connection.sendall(request)
            connection.settimeout(WAIT_S)
            heard = _all(lambda: connection.recv(64))
    echoed, reply = heard.startswith(request), heard.removeprefix(request)
    if link.kind == "tcp":
        # A gateway's own "no such unit" is no answer from the device.
        fits = (
            reply[:4] == request[:4] and len(reply) > 8 and not (reply[7] & 0x80 and reply[8] >= 10)
        )
    else:
        fits = len(reply) > 4 and reply[0] == unit and reply == _framed(reply[:-2])
    if fits:
        return "echo and reply" if echoed else "reply"
    return "noise" if reply and link.kind != "tcp" else "echo" if echoed else "nothing"


def _framed(body: bytes) -> bytes:
    return body + FramerRTU.compute_CRC(body).to_bytes(2)


def _all(receive: Callable[[], bytes]) -> bytes:
    heard, until = b"", time.monotonic() + WAIT_S
    with suppress(OSError):
        while time.monotonic() < until and (more := receive()):
            heard += more
    return heard
