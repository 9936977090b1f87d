"""The other end of the virtual machine's control port."""

from configs.language import _
from configs.links import Address, TcpLink
from plc_bridge import modbus
from plc_bridge.client import ModbusBus
from plc_bridge.modbus import Refused, Silent
from sim.twin import control_map
from sim.twin.conditions import CONDITIONS

TIMEOUT_S = 1.5


class ControlClient:
    """Connects on construction. Each call may raise Silent."""

    def __init__(self, address: Address) -> None:
        self._bus = ModbusBus(TcpLink("tcp", address), 1, TIMEOUT_S)
        self._bus.open()

    def close(self) -> None:
        self._bus.close()

    def readings(self) -> dict[str, int]:
        """Raises Silent for any other device, so call it before writing a coil."""
        try:
            return control_map.decode(
                self._bus.read(modbus.READ_INPUT_REGISTERS, 0, control_map.SIZE)
            )
        except (Refused, ValueError) as error:
            raise Silent(_("what answers there is not a virtual machine's control port")) from error

    def active(self) -> list[str]:
        coils = self._bus.read(modbus.READ_COILS, 0, len(CONDITIONS))
        return [condition for condition, on in zip(CONDITIONS, coils, strict=True) if on]

    def provoke(self, condition: str, on: bool) -> None:
        self._bus.write(modbus.WRITE_COIL, list(CONDITIONS).index(condition), [on])
