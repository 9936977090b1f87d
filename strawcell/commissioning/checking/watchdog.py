"""The proof that the motor and the outputs really stop when their links go silent.

A controller starts the discs, under all its rules. Then it stops dead, as after a crash, while
reads keep some watchdogs fed. So each way of stopping is seen alone.
"""

from collections.abc import Callable, Iterator, Mapping

from cell.controller import Controller
from cell.events import Answered
from cell.images import Outputs
from cell.packml import Command, Mode, State
from cell.requests import RENEWS_INCHING, Inch, Request, explain
from configs import device_checks
from configs.language import _
from configs.machine import Machine
from configs.signals import OUTPUTS
from hmi.check_view import Finding
from hmi.document import Number
from plc_bridge import modbus
from plc_bridge.drive import DriveLink
from plc_bridge.link import read_register
from plc_bridge.modbus import Bus, Refused, Silent
from plc_bridge.remote_io import IoLink, merged

PATIENCE_S, POLL_S = 20.0, 0.05
# For the watchdog's own step, and for the discs to coast to rest.
MARGIN_S = 1.5
# What may be switched on to see it go off, the least harmful first.
_TELLTALES = (
    "light_blue",
    "light_amber",
    "light_red",
    "light_green",
    "horn",
    "tip_bowl",
    "tube_bowl",
    "purge",
    "reject_ejector",
)


class CannotTest(Exception):
    """Its text says why."""


class WatchdogTest:
    def __init__(
        self,
        machine: Machine,
        buses: Mapping[str, Bus],
        clock: Callable[[], float],
        sleep: Callable[[float], None],
    ) -> None:
        self._machine, self._buses, self._clock, self._sleep = machine, buses, clock, sleep
        self._silence_s = machine.file.timing.watchdog_ms / 1000 + MARGIN_S

    def run(self) -> Iterator[Finding]:
        """Raises CannotTest. Whatever happens, it ends by sending zeros to every device."""
        machine = self._machine
        try:
            self._start()
            yield from self._without_the_modules()
            if "drive" not in device_checks.needs_check(machine):
                self._start()
                yield self._without_the_drive()
        except (Silent, Refused) as error:
            raise CannotTest(
                _("A link failed during the test: {why}.").format(why=error)
            ) from error
        finally:
            self._switch_off()

    def _links(self) -> tuple[list[IoLink], DriveLink]:
        machine, buses, clock = self._machine, self._buses, self._clock
        for bus in buses.values():
            bus.close()
        modules = [IoLink(machine, buses[name], clock, name) for name in machine.modules]
        return modules, DriveLink(machine, buses["drive"], clock)

    def _switch_off(self) -> None:
        for link in _both(*self._links()):
            link.turn(Outputs(self._clock()))
            link.close()

    def _start(self) -> None:
        """Until the discs turn at the maintenance rate."""
        self._switch_off()
        controller, (modules, drive) = Controller(self._machine), self._links()
        give_up, turning_since, refusal = (
            self._clock() + PATIENCE_S + self._machine.file.timing.horn_s,
            None,
            0,
        )
        jogged = False
        while turning_since is None or self._clock() - turning_since < 0.5:
            status = controller.status()
            if self._clock() > give_up:
                why = (
                    explain(refusal)
                    if refusal
                    else " ".join(f"{a.cause} {a.remedy}" for a in status.alarms)
                )
                raise CannotTest(_("The discs could not be started. {why}").format(why=why))
            # Rule.NO_UNEXPECTED_MOTION: a stop after the horn has begun is not cleared unasked.
            if status.first_cause and jogged:
                raise CannotTest(
                    _("The discs could not be started. {why}").format(why=status.first_cause.cause)
                )
            request = {
                State.ABORTED: Request("command", Command.CLEAR),
                State.STOPPED: Request("command", Command.RESET)
                if status.mode is Mode.MANUAL
                else Request("mode", Mode.MANUAL),
                State.IDLE: Request("inch", Inch.JOG),
            }.get(status.state, Request("renew", RENEWS_INCHING))
            outputs, events = controller.scan(
                self._clock(), merged(modules), drive.image, [request]
            )
            refusal = next(each.refusal for each in events if isinstance(each, Answered))
            jogged |= controller.status().state is State.STARTING
            for link in _both(modules, drive):
                link.turn(outputs)
            turning_since = (
                (turning_since or self._clock())
                if drive.image.rpm and drive.image.enabled
                else None
            )
            self._sleep(self._machine.file.timing.scan_ms / 1000)

    def _without_the_modules(self) -> Iterator[Finding]:
        machine, lit = self._machine, {}
        for name, profile in machine.modules.items():
            if wired := machine.file.io.wired_to(name, OUTPUTS):
                lit[name] = wired
                if "drive_enable" not in wired:
                    self._buses[name].write(
                        modbus.WRITE_COIL, profile.first_coil + _telltale(name, wired), [1]
                    )
                if not self._coils_on(name, wired):
                    raise CannotTest(
                        _("An output of {module} does not read back as on.").format(module=name)
                    )
        self._wait(self._silence_s, self._rpm)
        rpm, seconds = self._rpm(), Number(self._silence_s, 1)
        for name, wired in lit.items():
            if on := self._coils_on(name, wired):
                saw = _("After {seconds} s of silence these were still on: {signals}.")
                cure = _(
                    "Enable its watchdog with the maker's tool, at timing.watchdog_ms, with every "
                    "output safe at 0."
                )
                yield Finding(
                    f"{name}.watchdog",
                    False,
                    saw.format(seconds=seconds, signals=", ".join(on)),
                    cure,
                )
            else:
                saw = _("After {seconds} s of silence every output was off.")
                yield Finding(f"{name}.watchdog", True, saw.format(seconds=seconds))
        cure = _(
            "Wire drive_enable to the drive's enable input and give that input its function. Mend "
            "the I/O's watchdog first."
        )
        yield _stopped("drive.wired_enable", rpm, _("with only the remote I/O silent"), cure)

    def _without_the_drive(self) -> Finding:
        machine = self._machine
        module = machine.file.io.terminal("drive_enable").module
        wired = machine.file.io.wired_to(module, OUTPUTS)
        steps = (each for each in machine.drive.setup if each.takes == "watchdog_s")
        longest_s = max(machine.counts(each) / each.counts_per_unit for each in steps)
        self._wait(longest_s + MARGIN_S, lambda: self._coils_on(module, wired))
        if "drive_enable" not in self._coils_on(module, wired):
            raise CannotTest(
                _("The wired enable dropped, so the drive's own watchdog was not seen alone.")
            )
        cure = _(
            "Only the wired enable would stop it. Check the watchdog's registers in the profile "
            "against the drive's manual."
        )
        return _stopped("drive.watchdog", self._rpm(), _("with only its own link silent"), cure)

    def _wait(self, seconds: float, feed: Callable[[], object]) -> None:
        until = self._clock() + seconds
        while self._clock() < until:
            feed()
            self._sleep(POLL_S)

    def _rpm(self) -> float:
        profile = self._machine.drive
        rpm = abs(
            read_register(self._buses["drive"], profile.speed_rpm)
            / profile.speed_rpm.counts_per_unit
        )
        return rpm if rpm > profile.still_rpm else 0

    def _coils_on(self, module: str, wired: dict[str, int]) -> list[str]:
        bus, first = self._buses[module], self._machine.modules[module].first_coil_readback
        try:
            coils = bus.read(modbus.READ_COILS, first, max(wired.values()) + 1)
        except Silent:
            # Some modules close a connection that has been idle.
            bus.open()
            coils = bus.read(modbus.READ_COILS, first, max(wired.values()) + 1)
        return [signal for signal, address in wired.items() if coils[address]]


def _both(modules: list[IoLink], drive: DriveLink) -> list[IoLink | DriveLink]:
    return [*modules, drive]


def _telltale(module: str, wired: dict[str, int]) -> int:
    for signal in _TELLTALES:
        if signal in wired:
            return wired[signal]
    raise CannotTest(
        _("{module} has no output that is safe to switch on. Wire a lamp to it.").format(
            module=module
        )
    )


def _stopped(name: str, rpm: float, when: str, cure: str) -> Finding:
    if rpm:
        return Finding(
            name,
            False,
            _("The motor ran on at {rpm} rpm {when}.").format(rpm=Number(rpm), when=when),
            cure,
        )
    return Finding(name, True, _("The motor stopped {when}.").format(when=when))
