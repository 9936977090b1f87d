"""Each signal's name in words, short enough for a column of the I/O screen."""

from configs.language import N_, _

NAMES = {
    "safety_relay_closed": N_("safety relay closed"),
    "emergency_stop_released": N_("e-stop released"),
    "guard_closed": N_("guard closed"),
    "air_pressure_ok": N_("air pressure ok"),
    "extraction_running": N_("extraction running"),
    "vapour_clear": N_("vapour clear"),
    "solvent_level_ok": N_("solvent level ok"),
    "outfeed_clear": N_("outfeed clear"),
    "maintenance_key_on": N_("maintenance key on"),
    "start_pressed": N_("Start pressed"),
    "stop_released": N_("Stop released"),
    "reset_pressed": N_("Reset pressed"),
    "pocket_a": N_("pocket A"),
    "home_a": N_("home A"),
    "tip_present": N_("tip present"),
    "tip_pocket_empty": N_("tip pocket empty"),
    "pocket_b": N_("pocket B"),
    "home_b": N_("home B"),
    "tube_present": N_("tube present"),
    "assembled": N_("assembled"),
    "tube_pocket_empty": N_("tube pocket empty"),
    "shot_confirmed": N_("shot confirmed"),
    "part_at_exit": N_("part at exit"),
    "tips_at_low": N_("tips at low"),
    "tips_at_high": N_("tips at high"),
    "tubes_at_low": N_("tubes at low"),
    "tubes_at_high": N_("tubes at high"),
    "drive_enable": N_("drive enable"),
    "solvent_valve": N_("solvent valve"),
    "tip_bowl": N_("tip bowl"),
    "tube_bowl": N_("tube bowl"),
    "horn": N_("horn"),
    "light_red": N_("red light"),
    "light_amber": N_("amber light"),
    "light_blue": N_("blue light"),
    "light_green": N_("green light"),
    "tip_escapement": N_("tip escapement"),
    "tube_escapement": N_("tube escapement"),
    "dispenser": N_("dispenser"),
    "purge": N_("purge"),
    "good_ejector": N_("good ejector"),
    "reject_ejector": N_("reject ejector"),
}


def signal_name(signal: str) -> str:
    return _(NAMES[signal])
