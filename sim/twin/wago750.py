"""An emulated WAGO 750 coupler with digital modules. From the factory its watchdog is off."""

import math
from collections.abc import Sequence

from plc_bridge import modbus
from plc_bridge.modbus import Refused
from sim.twin.module import Module, Terminals

BITS = 512
READBACK = 0x0200
WATCHDOG_TIME, WATCHDOG_STATE, WATCHDOG_STOP, WATCHDOG_START = 0x1000, 0x1006, 0x1008, 0x100A
IDLE_TIMEOUT = 0x1030

OFF, RUNNING, EXPIRED = 0, 1, 2


class Wago750(Module):
    TCP_CONNECTIONS = 15
    BITS = BITS

    def __init__(self, terminals: Terminals, set_by_hand_s: float) -> None:
        super().__init__(terminals, set_by_hand_s)
        self.registers = {
            WATCHDOG_TIME: 100,
            WATCHDOG_STATE: OFF,
            WATCHDOG_STOP: 0,
            WATCHDOG_START: 0,
            IDLE_TIMEOUT: 0,
        }

    @property
    def stops_after_s(self) -> float:
        running = self.registers[WATCHDOG_STATE] == RUNNING
        return self.registers[WATCHDOG_TIME] / 10 if running else math.inf

    def read(self, function: int, address: int, count: int) -> Sequence[int]:
        self._hear()
        if function in (modbus.READ_COILS, modbus.READ_INPUTS):
            if address + count <= BITS:
                return self._terminals.input_bits()[address : address + count]
            if address >= READBACK and address + count <= READBACK + BITS:
                return self.coils[address - READBACK : address - READBACK + count]
        elif function not in (modbus.READ_REGISTERS, modbus.READ_INPUT_REGISTERS):
            raise Refused(modbus.ILLEGAL_FUNCTION)
        elif address in self.registers and count == 1:
            return [self.registers[address]]
        raise Refused(modbus.ILLEGAL_ADDRESS)

    def write(self, function: int, address: int, values: Sequence[int]) -> None:
        self._hear()
        if function in (modbus.WRITE_COIL, modbus.WRITE_COILS):
            first = address % READBACK
            if address >= READBACK + BITS or first + len(values) > BITS:
                raise Refused(modbus.ILLEGAL_ADDRESS)
            self._set_coils(first, values)
        elif function not in (modbus.WRITE_REGISTER, modbus.WRITE_REGISTERS):
            raise Refused(modbus.ILLEGAL_FUNCTION)
        elif address not in self.registers or address == WATCHDOG_STATE or len(values) != 1:
            raise Refused(modbus.ILLEGAL_ADDRESS)
        else:
            self._set_register(address, values[0])

    def _hear(self) -> None:
        self._asked_at = self._now
        if self.registers[WATCHDOG_STATE] == EXPIRED:
            self.registers[WATCHDOG_STATE] = RUNNING

    def _set_register(self, address: int, value: int) -> None:
        registers = self.registers
        if address == WATCHDOG_TIME and registers[WATCHDOG_STATE] != OFF:
            raise Refused(modbus.ILLEGAL_VALUE)
        registers[address] = value
        if address == WATCHDOG_STOP and value in (0x55AA, 0xAA55):
            registers[WATCHDOG_STATE] = registers[WATCHDOG_START] = OFF
        elif address == WATCHDOG_START and value == 1 and registers[WATCHDOG_TIME]:
            registers[WATCHDOG_STATE] = RUNNING

    def _expire(self) -> None:
        self.registers[WATCHDOG_STATE] = EXPIRED
        super()._expire()
