"""A short run of what `python -m benchmarks.fuzz` does at length."""

import pytest

from tests.support.fuzz import TARGETS, fuzz


@pytest.mark.parametrize("target", TARGETS)
def test_any_input_is_taken_or_refused_in_words(target, caplog):
    for seed in range(1 if target == "journal" else 4):
        _, accepted = fuzz(target, seed)
        assert accepted  # Otherwise it would reach no further than the parser.
    assert not caplog.records  # python-osc logs a type that it skips, which makes a trigger.
