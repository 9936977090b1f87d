"""The supervisor port on a real socket, from a client that is not pymodbus."""

import socket
from concurrent.futures import Future

import pytest

from cell.alarms import Alarm
from configs import schema
from configs.links import parse_address
from plc_bridge import supervisor, supervisor_map
from plc_bridge.supervisor import Supervisor, takes_commands_at
from tests.processes import FREE, client
from tests.stand import standing


class SimulatedLoop:
    """Scans only when it is asked something, so nothing here depends on the time."""

    def __init__(self):
        self.cell, self.scans, self.hung, self.answers = standing(), 0, False, []
        self.status = self.cell.status

    def ask(self, request):
        self.answers.append(Future())
        if not self.hung:
            self.answers[-1].set_result(self.cell.ask(request))
            self.cell.pass_time(0.3)
            self.status = self.cell.status
        return self.answers[-1]


@pytest.fixture
def loop():
    return SimulatedLoop()


@pytest.fixture
def connect(loop, keep):
    def connected():
        server = keep(Supervisor(schema.Supervisor(listen=[FREE]), loop))
        return keep(client(str(*server.addresses)))

    return connected


def test_the_first_ten_registers_read_the_same_with_functions_3_and_4(loop, connect):
    loop.scans = 65536 + 7
    loop.status = loop.status._replace(
        good=70_000, rejected=3, first_cause=Alarm.GUARD_OPEN, rate_per_s=1.8
    )
    port, expected = connect(), [1, 2, 1, 7, 1, 70_000 - 65_536, 0, 3, 2, 180]
    assert port.read_holding_registers(0, 10) == port.read_input_registers(0, 10) == expected


def test_a_status_survives_the_trip_through_the_registers(loop, connect):
    loop.status = loop.status._replace(alarms=(Alarm.VAPOUR, Alarm.TIP_JAM), lost=100_000)
    registers = connect().read_holding_registers(0, supervisor_map.SIZE)
    assert (registers[30], registers[32]) == (1 << 3, 1 << (40 - 32))
    assert supervisor_map.decode(supervisor_map.values_in(registers)) == loop.status


def test_a_command_acts_once_for_each_write_and_its_refusal_can_be_read_at_once(loop, connect):
    port = connect()
    assert port.write_single_register(100, 1)
    assert (port.read_holding_registers(1, 1), port.read_holding_registers(101, 1)) == ([4], [0])
    assert port.write_multiple_registers(100, [1])
    assert port.read_holding_registers(101, 1) == [2]
    assert port.write_single_register(100, 0)
    assert len(loop.answers) == 2


@pytest.mark.parametrize(
    ("operation", "code"),
    [
        (lambda port: port.write_single_register(1, 6), 2),
        (lambda port: port.write_multiple_registers(100, [1, 2]), 2),
        (lambda port: port.read_holding_registers(120, 10), 2),
        (lambda port: port.write_single_coil(100, True), 1),
        (lambda port: port.write_read_multiple_registers(100, [1], 0, 1), 1),
    ],
)
def test_anything_else_gets_a_modbus_exception(loop, connect, operation, code):
    port = connect()
    assert not operation(port)
    assert (port.last_except, loop.answers) == (code, [])


def test_a_command_that_no_scan_takes_is_withdrawn(loop, connect):
    loop.hung, port = True, connect()
    assert not port.write_single_register(100, 2)
    assert port.last_except == 6
    assert port.read_holding_registers(0, 1) == [1]
    assert loop.answers[0].cancelled()


def test_rubbish_on_one_connection_does_not_disturb_another(connect):
    port = connect()
    with socket.create_connection((port.host, port.port)) as other:
        other.sendall(b"GET / HTTP/1.1\r\n\r\n" * 50)
        assert port.read_holding_registers(0, 2) == [1, 2]


@pytest.mark.parametrize(
    ("address", "allowed", "expected"),
    [
        ("127.0.0.1:502", False, True),
        ("[::1]:502", False, True),
        ("0.0.0.0:502", False, False),
        ("192.168.0.10:502", False, False),
        ("192.168.0.10:502", True, True),
    ],
)
def test_only_loopback_takes_commands_unless_the_file_allows_more(address, allowed, expected):
    settings = schema.Supervisor(allow_remote_commands=allowed)
    assert takes_commands_at(parse_address(address), settings) is expected


def test_an_address_that_takes_no_commands_can_still_be_read(loop, connect, monkeypatch):
    monkeypatch.setattr(supervisor, "takes_commands_at", lambda address, settings: False)
    port = connect()
    assert not port.write_single_register(100, 1)
    assert (port.last_except, loop.answers) == (1, [])
    assert (port.read_holding_registers(1, 1), port.read_holding_registers(21, 1)) == ([2], [0])
