"""The other end of the supervisor port."""

from cell.requests import Request
from cell.status import Status
from configs.language import _
from configs.links import Address, TcpLink
from plc_bridge import modbus, supervisor_map
from plc_bridge.client import ModbusBus
from plc_bridge.modbus import Refused, Silent

TIMEOUT_S = 1.5


class SupervisorClient:
    """Connects on construction. Each call may raise Silent."""

    def __init__(self, address: Address) -> None:
        self._bus = ModbusBus(TcpLink("tcp", address), 1, TIMEOUT_S)
        self._bus.open()
        self.heartbeat = 0
        self.takes_commands = False

    def close(self) -> None:
        self._bus.close()

    def status(self) -> Status:
        try:
            registers = self._bus.read(modbus.READ_REGISTERS, 0, supervisor_map.SIZE)
            values = supervisor_map.values_in(registers)
            self.heartbeat, self.takes_commands = values["heartbeat"], values["takes_commands"] == 1
            return supervisor_map.decode(values)
        except (Refused, ValueError) as error:
            raise Silent(_("what answers there is not a strawcell controller")) from error

    def ask(self, request: Request) -> int:
        """The request's refusal, 0 if it was accepted."""
        address = supervisor_map.REQUEST_AT[request.kind]
        try:
            self._bus.write(modbus.WRITE_REGISTER, address, [request.number])
            return self._bus.read(modbus.READ_REGISTERS, supervisor_map.ADDRESS["refusal"], 1)[0]
        except Refused as refusal:
            raise Silent(str(refusal)) from refusal
