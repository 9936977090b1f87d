"""The supervisor port's registers, for both of its ends. 32-bit values have the high word first."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from cell.alarms import Alarm
from cell.packml import Mode, State
from cell.reasons import Reason
from cell.status import Status
from plc_bridge.modbus import from_words, to_words

VERSION = 1
# Addresses below this that the map does not use read as 0, so that any block can be read.
SIZE = 125


class Entry(NamedTuple):
    address: int
    words: int
    name: str
    meaning: str


MAP = (
    Entry(0, 1, "version", "Map version, 1"),
    Entry(1, 1, "state", "PackML state number"),
    Entry(2, 1, "mode", "PackML mode number: 1 Production, 2 Maintenance, 3 Manual"),
    Entry(3, 1, "heartbeat", "Counts the scans, and starts again at 65536"),
    Entry(4, 2, "good", "Good parts since the controller started"),
    Entry(6, 2, "rejected", "Rejected parts since the controller started"),
    Entry(8, 1, "first_cause", "First cause of the present stop, as an alarm number; 0 for none"),
    Entry(9, 1, "rate", "Measured rate, pockets a second x 100"),
    Entry(10, 2, "loaded", "Parts loaded: good + rejected + lost + in pockets"),
    Entry(12, 2, "lost", "Parts that left by a way that is not known"),
    Entry(14, 1, "in_pockets", "Parts in the discs"),
    Entry(15, 2, "missed_windows", "Pockets lost to a missed window"),
    Entry(17, 1, "last_reject", "Reason for the last faulty part; 0 for none"),
    Entry(18, 1, "product", "Selected product, counted from 1 in the cell file's order"),
    Entry(19, 1, "tube_length_mm", "Its tube length, mm"),
    Entry(20, 1, "drive_fault", "The drive's own fault code; 0 for none"),
    Entry(21, 1, "takes_commands", "1 if this address takes commands, 0 if it is read-only"),
    Entry(30, 16, "alarms", "Active alarms: alarm n is bit n mod 16 of register 30 + n div 16"),
    Entry(100, 1, "command", "Write a PackML command number. It acts once; 0 does nothing"),
    Entry(101, 1, "refusal", "Why the last request was refused; 0 if it was accepted"),
    Entry(102, 1, "mode_request", "Write a mode number"),
    Entry(103, 1, "product_request", "Write a product number"),
    Entry(104, 1, "stroke_request", "Write an actuator's number, for one stroke"),
)
ADDRESS = {entry.name: entry.address for entry in MAP}

RequestKind = Literal["command", "mode", "product", "stroke"]
REQUEST_AT: dict[RequestKind, int] = {
    "command": ADDRESS["command"],
    "mode": ADDRESS["mode_request"],
    "product": ADDRESS["product_request"],
    "stroke": ADDRESS["stroke_request"],
}


def encode(status: Status, heartbeat: int, refusal: int, takes_commands: bool) -> list[int]:
    """Every register."""
    values = status._asdict() | {
        "version": VERSION,
        "heartbeat": heartbeat,
        "rate": round(status.rate_per_s * 100),
        "takes_commands": takes_commands,
        "alarms": sum(1 << alarm for alarm in status.alarms),
        "refusal": refusal,
    }
    registers = [0] * SIZE
    for address, words, name, _meaning in MAP:
        value = int(values.get(name) or 0)
        registers[address : address + words] = to_words(value, words, name == "alarms")
    return registers


def values_in(registers: Sequence[int]) -> dict[str, int]:
    """Every entry's value, by name."""
    return {
        name: from_words(registers[address : address + words], low_word_first=name == "alarms")
        for address, words, name, _meaning in MAP
    }


def decode(values: dict[str, int]) -> Status:
    """Raises ValueError for registers that no controller would give."""
    if values["version"] != VERSION:
        raise ValueError(values["version"])
    alarms = {int(alarm): alarm for alarm in Alarm}
    active = (alarm for number, alarm in alarms.items() if values["alarms"] >> number & 1)
    return Status(
        state=State(values["state"]),
        mode=Mode(values["mode"]),
        first_cause=alarms.get(values["first_cause"]),
        alarms=tuple(sorted(active, key=lambda alarm: (-alarm.reaction, alarm))),
        good=values["good"],
        rejected=values["rejected"],
        lost=values["lost"],
        loaded=values["loaded"],
        in_pockets=values["in_pockets"],
        missed_windows=values["missed_windows"],
        last_reject=next((each for each in Reason if each == values["last_reject"]), None),
        rate_per_s=values["rate"] / 100,
        product=values["product"],
        tube_length_mm=values["tube_length_mm"],
        drive_fault=values["drive_fault"],
    )
