"""The other end of the virtual machine's control port."""

from configs.language import _
from configs.links import Address, TcpLink
from configs.signals import INPUTS
from plc_bridge import modbus
from plc_bridge.client import ModbusBus
from plc_bridge.modbus import Bus, Refused, Silent
from sim.twin import control_map
from sim.twin.conditions import CONDITIONS

TIMEOUT_S = 1.5


class ControlClient:
    """Connects on construction. Each call may raise Silent."""

    def __init__(self, port: Address | Bus) -> None:
        self._bus: Bus = (
            ModbusBus(TcpLink("tcp", port), 1, TIMEOUT_S) if isinstance(port, Address) else port
        )
        self._bus.open()

    def close(self) -> None:
        self._bus.close()

    def readings(self) -> dict[str, int]:
        """Raises Silent for any other device."""
        try:
            return control_map.decode(
                self._bus.read(modbus.READ_INPUT_REGISTERS, 0, control_map.SIZE)
            )
        except (Refused, ValueError) as error:
            raise Silent(_("what answers there is not a virtual machine's control port")) from error

    def active(self) -> list[str]:
        coils = self._bus.read(modbus.READ_COILS, 0, len(CONDITIONS))
        return [condition for condition, on in zip(CONDITIONS, coils, strict=True) if on]

    def sights(self) -> dict[str, int]:
        first, count = control_map.FIRST_SIGHT, 2 * len(control_map.SIGHTS)
        try:
            registers = self._bus.read(modbus.READ_INPUT_REGISTERS, first, count)
        except Refused as refusal:
            raise Silent(str(refusal)) from refusal
        return control_map.decode_sights(registers)

    def provoke(self, condition: str, on: bool) -> None:
        self._write(list(CONDITIONS).index(condition), on)

    def touch(self, signal: str, on: bool) -> None:
        self._write(control_map.FIRST_TOUCH + INPUTS.index(signal), on)

    def tidy(self) -> None:
        self._write(control_map.TIDY, True)

    def _write(self, coil: int, on: bool) -> None:
        # The same coil on a real I/O module would move a real machine.
        self.readings()
        try:
            self._bus.write(modbus.WRITE_COIL, coil, [on])
        except Refused as refusal:
            raise Silent(str(refusal)) from refusal
