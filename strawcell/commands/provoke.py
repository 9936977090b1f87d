"""`provoke`: a client of the virtual machine's control port."""

import time
from contextlib import closing

from configs.errors import BadInput, suggestion
from configs.language import _
from hmi import run_view
from hmi.terminal import Terminal
from plc_bridge.modbus import Silent
from sim.twin.conditions import CONDITIONS, PRESS_S
from sim.twin.control_client import ControlClient
from strawcell.commands.failure import Failure
from strawcell.commands.target import Target

_ACTIONS = {"on": [True], "off": [False], "press": [True, False]}


def provoke_twin(changes: list[str], target: Target, terminal: Terminal) -> None:
    wanted, address = [_parse(change) for change in changes], target.control()
    try:
        with closing(ControlClient(address)) as client:
            client.readings()
            for condition, steps in wanted:
                for on in steps:
                    client.provoke(condition, on)
                    time.sleep(PRESS_S * (len(steps) - 1))
            active, readings = client.active(), client.readings()
    except Silent as error:
        problem = _(
            "The control port {address} does not answer: {why}. Check that the virtual machine is "
            "running, and give --connect with the control address that it printed."
        )
        raise Failure(problem.format(address=address, why=error)) from error
    shown = {name: CONDITIONS[name] for name, _steps in wanted} or CONDITIONS
    text = f"{run_view.conditions(shown, active)}\n{run_view.truth(readings)}"
    terminal.result({"active": active, **readings}, text)


def _parse(change: str) -> tuple[str, list[bool]]:
    name, _equals, action = change.lower().replace("-", "_").partition("=")
    action = action or ("press" if name.endswith("_button") else "on")
    if name not in CONDITIONS:
        raise BadInput(f"provoke {change[:80]}: {suggestion(name, CONDITIONS)}")
    if action not in _ACTIONS:
        raise BadInput(f"provoke {change[:80]}: {suggestion(action, _ACTIONS)}")
    return name, _ACTIONS[action]
