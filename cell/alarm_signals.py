"""For each alarm, the signals to look at first."""

from cell.alarms import Alarm

_RELAY = "safety_relay_closed"
_TIPS, _TUBES = ("pocket_a", "home_a"), ("pocket_b", "home_b")

SIGNALS: dict[Alarm, tuple[str, ...]] = {
    Alarm.EMERGENCY_STOP: ("emergency_stop_released", _RELAY),
    Alarm.GUARD_OPEN: ("guard_closed", _RELAY),
    Alarm.VAPOUR: ("vapour_clear", "extraction_running", "solvent_valve"),
    Alarm.SAFETY_RELAY_OPEN: (_RELAY, "emergency_stop_released", "guard_closed"),
    Alarm.AIR_PRESSURE_LOW: ("air_pressure_ok",),
    Alarm.DRIVE_NOT_FOLLOWING: ("drive_enable", _RELAY),
    Alarm.TIP_DISC_SLIP: _TIPS,
    Alarm.TUBE_DISC_SLIP: _TUBES,
    Alarm.POCKETS_NOT_FOUND: ("pocket_a", "pocket_b"),
    Alarm.DISCS_OUT_OF_PHASE: ("pocket_a", "pocket_b"),
    Alarm.TIP_HOME_MISSING: ("home_a",),
    Alarm.TUBE_HOME_MISSING: ("home_b",),
    Alarm.NOT_FINISHING: ("tip_pocket_empty", "tube_pocket_empty"),
    Alarm.CHECK_LAST_PARTS: ("good_ejector", "part_at_exit"),
    Alarm.NO_EXTRACTION: ("extraction_running",),
    Alarm.KEY_ON: ("maintenance_key_on",),
    Alarm.SOLVENT_EMPTY: ("solvent_level_ok",),
    Alarm.SOLVENT_LOW: ("solvent_level_ok",),
    Alarm.KEY_OFF: ("maintenance_key_on",),
    Alarm.STOP_BUTTON: ("stop_released",),
    Alarm.TIP_JAM: ("tip_escapement", "tip_present", "tips_at_low"),
    Alarm.TUBE_JAM: ("tube_escapement", "tube_present", "tubes_at_low"),
    Alarm.TIP_STUCK: ("purge", "tip_pocket_empty"),
    Alarm.TUBE_STUCK: ("reject_ejector", "tube_pocket_empty"),
    Alarm.TIP_SENSOR_STUCK: ("tip_present",),
    Alarm.TUBE_SENSOR_STUCK: ("tube_present",),
    Alarm.ASSEMBLY_SENSOR_STUCK: ("assembled",),
    Alarm.RUN_OF_REJECTS: ("tube_present", "shot_confirmed", "assembled", "part_at_exit"),
    Alarm.TIPS_STARVED: ("tips_at_low", "tips_at_high", "tip_bowl"),
    Alarm.TUBES_STARVED: ("tubes_at_low", "tubes_at_high", "tube_bowl"),
    Alarm.OUTFEED_BLOCKED: ("outfeed_clear",),
}
# The table of the cell file that names the device to look at.
LINKS = {
    Alarm.IO_LINK_LOST: "io",
    Alarm.IO_NOT_ARMED: "io",
    Alarm.DRIVE_LINK_LOST: "drive",
    Alarm.DRIVE_NOT_ARMED: "drive",
    Alarm.DRIVE_FAULT: "drive",
}
