import pytest

from tests.support.osc_stage import Stage


@pytest.fixture
def stage():
    with Stage() as stage:
        yield stage


@pytest.fixture
def tablet(stage):
    return stage.tablet


@pytest.fixture
def session(stage):
    return stage.session
