import pytest

from pitchwire.bridge.takes import finishing


@pytest.fixture
def no_engine(monkeypatch):
    """For long takes, and many of them."""
    monkeypatch.setattr(
        finishing._Finishing, "_write_corrected", lambda self, file: self._write_live(file)
    )
