"""The link to a remote I/O module: named signals on one side, bits on the other."""

from collections.abc import Sequence

from cell.images import IoImage, Outputs, Receipt
from configs.language import _
from configs.machine import Machine
from configs.signals import INPUTS, Inputs, Levels
from plc_bridge import modbus
from plc_bridge.link import Clock, Link, NotKept
from plc_bridge.modbus import Bus

# Each image repeats this many, since the scan sees only the newest image.
RECEIPTS_KEPT = 24


class IoLink(Link[IoImage]):
    def __init__(self, machine: Machine, bus: Bus, clock: Clock) -> None:
        io, profile = machine.file.io, machine.io
        super().__init__(machine, profile, io.link, bus, clock)
        lowest_in, lowest_out = min(io.inputs.values()), min(io.outputs.values())
        self._input_bits = [io.inputs[name] - lowest_in for name in INPUTS]
        self._input_block = profile.first_input + lowest_in, max(self._input_bits) + 1
        self._coil_of = {name: address - lowest_out for name, address in io.outputs.items()}
        self._first_coil = profile.first_coil + lowest_out
        self._first_readback = profile.first_coil_readback + lowest_out
        self._pulse_s = io.pulse_ms / 1000
        self._coils = [False] * (max(self._coil_of.values()) + 1)
        self._levels = Levels()
        self._raised_at: dict[str, float] = {}
        self._last_stroke: dict[str, int] = {}
        self._receipts: tuple[Receipt, ...] = ()
        self._bits: Sequence[int] = ()
        self._signals = Inputs()
        self.image = IoImage()

    def _forget(self, asked_for: bool) -> None:
        self._coils, self._levels, self._raised_at = [False] * len(self._coils), Levels(), {}

    def _exchange(self, outputs: Outputs) -> None:
        if outputs.levels != self._levels:
            self._levels = outputs.levels
            for name, on in zip(Levels._fields, outputs.levels, strict=True):
                self._coils[self._coil_of[name]] = on
        raised = self._pulse(outputs) if outputs.strokes or self._raised_at else []
        self._bus.write(modbus.WRITE_COILS, self._first_coil, self._coils)
        asked_at = self._clock()
        if raised:
            new = (Receipt(number, asked_at) for number in raised)
            self._receipts = (*self._receipts, *new)[-RECEIPTS_KEPT:]
        bits = self._bus.read(modbus.READ_INPUTS, *self._input_block)
        if bits != self._bits:
            self._bits = bits
            self._signals = Inputs._make([bool(bits[bit]) for bit in self._input_bits])
        self.image = IoImage(
            self._health, asked_at, self._clock(), self._signals, outputs.at, self._receipts
        )

    def _pulse(self, outputs: Outputs) -> list[int]:
        """End the pulses that are due, begin those that are still in time, and return those."""
        now, raised = self._clock(), []
        for actuator, number, send_by in outputs.strokes:
            new = number > self._last_stroke.get(actuator, 0) and actuator not in self._raised_at
            # Rule.NEVER_LATE
            if new and now <= send_by:
                self._last_stroke[actuator], self._raised_at[actuator] = number, now
                self._coils[self._coil_of[actuator]] = True
                raised.append(number)
        for actuator, raised_at in list(self._raised_at.items()):
            if now - raised_at >= self._pulse_s:
                del self._raised_at[actuator]
                self._coils[self._coil_of[actuator]] = False
        return raised

    def _audit(self) -> None:
        super()._audit()
        found = self._bus.read(modbus.READ_COILS, self._first_readback, len(self._coils))
        for name, coil in self._coil_of.items():
            if found[coil] != self._coils[coil]:
                raise NotKept(_("output {name} does not read back as written").format(name=name))
