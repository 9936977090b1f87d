from contextlib import ExitStack, closing

import pytest

pytest.register_assert_rewrite("tests.processes")


@pytest.fixture
def keep():
    """`keep(thing)` closes it when the test ends."""
    with ExitStack() as stack:
        yield lambda thing: stack.enter_context(closing(thing))
