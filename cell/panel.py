"""The buttons and the stack light."""

from functools import lru_cache

from cell.alarms import Alarm
from cell.packml import ABORTS, Command, State
from configs.signals import Inputs

FLASH_PERIOD_S = 1.0

_RED = (State.STOPPING, State.STOPPED, State.RESETTING, State.COMPLETED)
_NOT_RUNNING = (*ABORTS, *_RED, State.IDLE, State.HELD, State.SUSPENDED)
START_MEANS = {State.HELD: Command.UNHOLD, State.SUSPENDED: Command.UNSUSPEND}


class Buttons:
    """Start also unholds and unsuspends. In Aborted, Reset does Clear and then Reset."""

    def __init__(self) -> None:
        self._start = self._reset = True
        self._reset_follows = False

    def command(self, signals: Inputs | None, state: State) -> Command | None:
        """The command that a new press gives. `signals` is None while they are stale."""
        # Rule.NO_UNEXPECTED_MOTION: a press counts only after the button was seen released.
        start, reset = (signals.start_pressed, signals.reset_pressed) if signals else (True, True)
        start_rose = signals and start and not self._start
        reset_rose = signals and reset and not self._reset
        self._start, self._reset = start, reset
        if self._reset_follows and state is not State.CLEARING:
            self._reset_follows = False
            if state is State.STOPPED:
                return Command.RESET
        if reset_rose:
            self._reset_follows = state is State.ABORTED
            return Command.CLEAR if self._reset_follows else Command.RESET
        return START_MEANS.get(state, Command.START) if start_rose else None


def stack_light(
    state: State, active: tuple[Alarm, ...], now: float
) -> tuple[bool, bool, bool, bool]:
    """Red, amber, blue and green."""
    return _lamps(state, active, now % FLASH_PERIOD_S < FLASH_PERIOD_S / 2)


@lru_cache(maxsize=16)
def _lamps(state: State, active: tuple[Alarm, ...], flash: bool) -> tuple[bool, bool, bool, bool]:
    red = state in _RED or (flash and state in ABORTS)
    green = state not in _NOT_RUNNING or (flash and state is State.IDLE)
    starved = Alarm.TIPS_STARVED in active or Alarm.TUBES_STARVED in active
    amber = Alarm.OUTFEED_BLOCKED in active or (flash and starved)
    blue = Alarm.SOLVENT_EMPTY in active or (flash and Alarm.SOLVENT_LOW in active)
    # A cell that waits for a person must not stand dark.
    if state is State.HELD:
        red = amber = True
    elif state is State.SUSPENDED and not starved:
        amber = True
    return red, amber, blue, green
