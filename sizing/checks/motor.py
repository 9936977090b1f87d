"""The servomotor or the gearmotor."""

import math
from collections.abc import Iterator

from configs import parts
from configs.language import _
from configs.machine import Machine
from sizing.duty import Drive, Duty
from sizing.formulas import rotation
from sizing.formulas.rotation import RPM
from sizing.records import AT_LEAST, AT_MOST, Check, fill, rounded_up

# The nearest step then misses a rate by at most the 1 % that the controller allows.
SPEED_STEP_PERCENT = 2
# How much faster than needed a gearmotor may be, to be trimmed by an inverter.
OVERSPEED = 1.25


def motor_checks(machine: Machine, duty: Duty, drive: Drive) -> Iterator[Check]:
    if isinstance(drive.motor, parts.Gearmotor):
        return _gearmotor(machine, duty, drive.motor)
    return _servomotor(machine, duty, drive, drive.motor)


def _servomotor(
    machine: Machine, duty: Duty, drive: Drive, motor: parts.Servomotor
) -> Iterator[Check]:
    file, maker = machine.file, _("{maker} catalogue").format(maker=motor.maker)
    ratio, gain, rpm = (
        drive.ratio,
        drive.ratio * drive.efficiency,
        duty.speed_rad_s * drive.ratio / RPM,
    )
    rotor = motor.inertia_kg_cm2 * 1e-4
    gears = drive.gearhead.inertia_kg_cm2 * 1e-4 if drive.gearhead else 0.0
    yield Check(
        "motor.speed",
        _("Motor speed"),
        rpm,
        AT_MOST,
        motor.speed_rpm,
        "rpm",
        fill("n i = {} * {}", duty.speed_rad_s / RPM, ratio),
        maker,
        _("Use a faster drive or a lower ratio, or lower discs.max_rate_per_s."),
    )
    # The rating falls from standstill to the rated speed. A straight line is under the true curve.
    at_rated_nm = min(motor.torque_nm, motor.power_kw * 1000 / (motor.speed_rpm * RPM))
    rating_nm = max(0.0, motor.torque_nm + (at_rated_nm - motor.torque_nm) * rpm / motor.speed_rpm)
    limit_nm = drive.current_limit * motor.torque_nm
    more = _("Use a larger motor or a higher ratio, or a drive.current_limit_percent of {percent}.")
    yield Check(
        "motor.continuous_torque",
        _("Continuous motor torque"),
        duty.running_nm / gain,
        AT_MOST,
        min(rating_nm, limit_nm),
        "N·m",
        fill(
            "Tr / (i η) = {} / ({} * {}); min(M(n), k M0) = min({}, {})",
            duty.running_nm,
            ratio,
            drive.efficiency,
            rating_nm,
            limit_nm,
        ),
        maker,
        _("Use a larger motor or a higher ratio.")
        if duty.running_nm / gain > rating_nm
        else more.format(percent=math.ceil(100 * duty.running_nm / gain / motor.torque_nm)),
    )
    load_nm, change = max(
        ((duty.ramp_nm, duty.ramp_rad_s2), (duty.stop_nm, duty.stop_rad_s2)),
        key=lambda phase: phase[0] / gain + (rotor + gears) * ratio * phase[1],
    )
    peak_nm = load_nm / gain + (rotor + gears) * ratio * change
    yield Check(
        "motor.peak_torque",
        _("Peak motor torque, at the current limit"),
        peak_nm,
        AT_MOST,
        limit_nm,
        "N·m",
        fill(
            "T / (i η) + (Jm + Jg) i dω/dt = {} / {} + {} * {} * {}; k M0 = {} * {}",
            load_nm,
            gain,
            rotor + gears,
            ratio,
            change,
            drive.current_limit,
            motor.torque_nm,
        ),
        maker,
        more.format(percent=math.ceil(100 * peak_nm / motor.torque_nm)),
    )
    allowed = file.motor.max_inertia_ratio
    least_ratio = math.sqrt(duty.inertia_kg_m2 / max(allowed * rotor - gears, 1e-12))
    yield Check(
        "motor.inertia_ratio",
        _("Load inertia over the rotor's"),
        (rotation.reflected_inertia(duty.inertia_kg_m2, ratio) + gears) / rotor,
        AT_MOST,
        allowed,
        "",
        fill("(J / i² + Jg) / Jm = ({} / {}² + {}) / {}", duty.inertia_kg_m2, ratio, gears, rotor),
        _("Servo makers' guides (Parker, THK, Mitsubishi)"),
        _(
            "The speed loop cannot hold this load. Use a gearhead.ratio of {ratio:g} or more, or a "
            "larger rotor."
        ).format(ratio=rounded_up(least_ratio)),
    )
    slowest = min(file.recipe(name).rate_per_s for name in file.products)
    step = 100 * machine.rate_step_per_s / slowest
    yield Check(
        "motor.speed_step",
        _("One step of the speed reference, at the lowest rate"),
        step,
        AT_MOST,
        SPEED_STEP_PERCENT,
        "%",
        fill(
            "100 Δn / n = 100 * {} / {}",
            machine.rate_step_per_s * machine.rpm_per_rate,
            slowest * machine.rpm_per_rate,
        ),
        machine.drive.name,
        _("The rate cannot be set finely. Use a gearhead.ratio of {ratio:g} or more.").format(
            ratio=rounded_up(ratio * step / SPEED_STEP_PERCENT)
        ),
    )


def _gearmotor(machine: Machine, duty: Duty, motor: parts.Gearmotor) -> Iterator[Check]:
    factors, maker = (
        machine.file.motor.service_factors,
        _("{maker} catalogue").format(maker=motor.maker),
    )
    larger, needed_rpm = _("Use a larger gearmotor."), duty.speed_rad_s / RPM
    yield Check(
        "motor.service_factor",
        _("Gearmotor service factor"),
        motor.service_factor,
        AT_LEAST,
        math.prod(factors),
        "",
        fill("fB min = " + " * ".join("{}" for _factor in factors), *factors),
        maker,
        larger,
    )
    yield Check(
        "motor.speed",
        _("Gearmotor output speed"),
        motor.speed_rpm,
        AT_MOST,
        OVERSPEED * needed_rpm,
        "rpm",
        fill("{} n = {} * {}", OVERSPEED, OVERSPEED, needed_rpm),
        _("Assumed"),
        _("Use a gearmotor nearer to {rpm:.3g} rpm.").format(rpm=needed_rpm),
    )
    yield Check(
        "motor.output_torque",
        _("Gearmotor output torque"),
        duty.peak_nm,
        AT_MOST,
        motor.torque_nm,
        "N·m",
        fill("max(Ta, Ts) = max({}, {})", duty.ramp_nm, duty.stop_nm),
        maker,
        larger,
    )
