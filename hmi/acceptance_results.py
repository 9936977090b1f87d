"""What an acceptance run found, as the protocol needs it."""

from enum import Enum
from typing import NamedTuple

from configs.scenario import Scenario


class Verdict(Enum):
    PASSED = "passed"
    FAILED = "failed"
    # A scenario that it follows failed.
    NOT_REACHED = "not reached"
    NOT_APPLICABLE = "not applicable"


class StepResult(NamedTuple):
    """`at_s` is when the step ended, from the start of its scenario."""

    at_s: float
    done: str
    expected: str
    seen: str
    ok: bool


class Outcome(NamedTuple):
    """`name` has the product's after the scenario's, for one that runs with each product."""

    name: str
    scenario: Scenario
    title: str
    verdict: Verdict
    why: str = ""
    steps: tuple[StepResult, ...] = ()
    # The alarms that a step expected, and saw.
    alarms: frozenset[int] = frozenset()
    simulated_s: float = 0.0
