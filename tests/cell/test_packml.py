import pytest
from transitions import MachineError

from cell import packml
from cell.packml import Command, State, StateModel

# The 2022 table by number, written out by command where the code has it by state.
EVERYWHERE = set(range(1, 18))
BY_COMMAND = {
    1: ({2, 17}, 15),
    2: ({4}, 3),
    3: (EVERYWHERE - {1, 2, 7, 8, 9}, 7),
    4: ({5, 6}, 10),
    5: ({11}, 12),
    6: ({6}, 13),
    7: ({5}, 14),
    8: (EVERYWHERE - {8, 9}, 8),
    9: ({9}, 1),
    10: ({5, 6, 11}, 16),
}
WHEN_DONE = {15: 4, 3: 6, 10: 11, 12: 6, 13: 5, 14: 6, 16: 17, 7: 2, 1: 2, 8: 9}


def model_in(state):
    model = StateModel()
    model.state = state
    return model


def test_there_are_17_states_and_49_transitions():
    assert len(State) == 17
    assert len(set(packml.transitions())) == 49


@pytest.mark.parametrize("command", Command)
def test_each_command_is_obeyed_in_its_own_states_and_no_others(command):
    sources, destination = BY_COMMAND[command]
    for state in State:
        model = model_in(state)
        assert model.allows(command) == (state in sources)
        if state in sources:
            model.obey(command)
            assert model.state == destination
        else:
            with pytest.raises(MachineError):
                model.obey(command)


def test_only_the_acting_states_finish_by_themselves():
    for state in State:
        model = model_in(state)
        if state in WHEN_DONE:
            model.finish()
            assert model.state == WHEN_DONE[state]
        else:
            with pytest.raises(MachineError):
                model.finish()
