"""Commands, faults and gaps in any order. The witness checks the nine rules after every scan."""

import os
import sys

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from cell.packml import Command, Mode, State
from cell.requests import Request
from configs.signals import ACTUATORS
from sim.twin.conditions import CONDITIONS
from sim.twin.rim import Piece
from tests.stand import producing

POOR_PARTS = tuple(
    f"twin.faults.{fault}=0.06"
    for fault in ("missing_tip", "missing_tube", "failed_shot", "failed_join", "bouncing_edge")
)
AT_REST = (State.STOPPED, State.IDLE, State.HELD, State.SUSPENDED, State.COMPLETED, State.ABORTED)

conditions = st.sampled_from(list(CONDITIONS))
moments = st.integers(0, 60).map(lambda scans: scans / 100)


class CellUnderFire(RuleBasedStateMachine):
    @initialize(rate=st.sampled_from([2, 6, 6]), phase=moments)
    def power_up(self, rate, phase):
        self.cell = producing(f"discs.rate_per_s={rate}", *POOR_PARTS)
        self.cell.pass_time(phase)

    @rule(seconds=st.sampled_from([0.01, 0.1, 0.4, 1.5, 4.0]))
    def wait(self, seconds):
        self.cell.pass_time(seconds)

    @rule(command=st.sampled_from(Command), then=moments)
    def command(self, command, then):
        self.cell.command(command)
        self.cell.pass_time(then)

    @rule(kind=st.sampled_from(["mode", "product", "stroke"]), number=st.integers(0, 7))
    def request(self, kind, number):
        self.cell.ask(Request(kind, number))

    @rule(condition=conditions, then=moments)
    def switch(self, condition, then):
        self.cell.provoke(condition, condition not in self.cell.twin.active)
        self.cell.pass_time(then)

    @rule(condition=conditions, seconds=st.sampled_from([0.01, 0.05, 0.3, 1.0, 3.0]))
    def passing_fault(self, condition, seconds):
        self.cell.provoke(condition)
        self.cell.pass_time(seconds)
        self.cell.provoke(condition, False)

    @rule(gaps=st.lists(st.integers(1, 23), min_size=1, max_size=6), between=st.integers(1, 12))
    def late_scans(self, gaps, between):
        for scans in gaps:
            self.cell.stall(scans / 100)
            self.cell.pass_time(between / 100)

    @rule(seconds=st.sampled_from([0.3, 0.45, 0.6, 2.0]))
    def hung_scan(self, seconds):
        self.cell.stall(seconds)
        self.cell.witness.check_silence(seconds)
        self.cell.step()

    @rule(scans=st.integers(2, 40), before_ejector=st.booleans())
    def late_write(self, scans, before_ejector):
        self.cell.write_late(scans / 100, "good_ejector" if before_ejector else None)
        self.cell.pass_time(0.7)
        self.cell.write_late(0)

    @rule(after_s=st.sampled_from([0.05, 1.0]))
    def controller_dies(self, after_s):
        self.cell.restart_controller(after_s)
        self.cell.pass_time(0.5)

    @rule()
    def reach_in(self):
        """Someone opens the guard, swaps every assembly for a dry one, and drops a tip in."""
        self.cell.provoke("guard_open")
        self.cell.pass_time(0.6)
        assembly = self.cell.twin.assembly
        for tube in filter(None, assembly.tubes.pockets):
            tube.welded, tube.wetted_at = False, None
        assembly.tips.pockets[::3] = [Piece() for _ in assembly.tips.pockets[::3]]
        self.cell.provoke("guard_open", False)

    @precondition(lambda self: self.cell.state in AT_REST)
    @rule(actuator=st.sampled_from(ACTUATORS), extraction=st.booleans())
    def service(self, actuator, extraction):
        cell = self.cell
        cell.provoke("key_on")
        cell.provoke("extraction_lost", not extraction)
        for command in (Command.STOP, Command.CLEAR):
            cell.command(command)
            cell.pass_time(0.3)
        cell.ask(Request("mode", Mode.MANUAL))
        cell.stroke(actuator)
        cell.pass_time(0.6)

    @precondition(lambda self: self.cell.state is not State.EXECUTE)
    @rule(seconds=st.sampled_from([0.5, 3.0, 8.0]))
    def mend_and_restart(self, seconds):
        self.cell.recover()
        self.cell.pass_time(seconds)

    def teardown(self):
        """Whatever happened, the cell can be brought back and run empty."""
        if not hasattr(self, "cell") or sys.exception():
            return
        self.cell.run_empty()
        assembly = self.cell.twin.assembly
        assert self.cell.status.in_pockets == 0
        assert not any(assembly.tips.pockets + assembly.tubes.pockets)


def throw(examples, steps, at_seed):
    chosen = settings(
        max_examples=examples,
        stateful_step_count=steps,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        report_multiple_bugs=False,
        # Shrinking takes minutes; ask for it when there is a failure to study.
        phases=[Phase.generate, *([Phase.shrink] if os.environ.get("SHRINK") else [])],
    )
    run_state_machine_as_test(seed(at_seed)(type("Run", (CellUnderFire,), {})), settings=chosen)


def test_no_rule_breaks():
    throw(examples=40, steps=20, at_seed=1)


@pytest.mark.soak
@pytest.mark.parametrize("at_seed", [2, 3])
def test_no_rule_breaks_in_many_longer_runs(at_seed):
    throw(examples=250, steps=40, at_seed=at_seed)
