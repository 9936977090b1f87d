"""The conditions that the protective inputs and the key switch report."""

from cell.alarms import Alarm
from cell.packml import Mode
from configs.signals import Inputs


def solvent_is_safe(signals: Inputs) -> bool:
    """Rule.NO_SOLVENT_WITHOUT_EXTRACTION."""
    return signals.extraction_running and signals.vapour_clear


def tripped(signals: Inputs, mode: Mode) -> dict[Alarm, str]:
    """The alarms that these inputs raise, without those that merely follow from another."""
    found = {}
    if not signals.emergency_stop_released:
        found[Alarm.EMERGENCY_STOP] = ""
    if not signals.guard_closed:
        found[Alarm.GUARD_OPEN] = ""
    # Either of those opens the relay, and the relay dumps the air.
    if not found and not signals.safety_relay_closed:
        found[Alarm.SAFETY_RELAY_OPEN] = ""
    if not found and not signals.air_pressure_ok:
        found[Alarm.AIR_PRESSURE_LOW] = ""
    if not signals.vapour_clear:
        found[Alarm.VAPOUR] = ""
    if not signals.stop_released:
        found[Alarm.STOP_BUTTON] = ""
    if mode is Mode.PRODUCTION:
        if not signals.extraction_running:
            found[Alarm.NO_EXTRACTION] = ""
        if signals.maintenance_key_on:
            found[Alarm.KEY_ON] = ""
    elif not signals.maintenance_key_on:
        found[Alarm.KEY_OFF] = ""
    return found
