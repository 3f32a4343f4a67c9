"""What holds for every test: one compiled engine, a private home, and no skipping in CI."""

import os
import signal

import pytest

from pitchwire.bridge.kernel_cache import prepare_kernel_cache

# This runs before any test imports numba, and before PITCHWIRE_HOME moves the cache, so that all
# tests and the processes that they start share one compilation.
prepare_kernel_cache()

# Under nohup, every process that a test starts would inherit the ignoring of a closed terminal.
# A handler that does nothing protects this one as well, and is not inherited.
if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """The folder that stands in for the user's config, cache and music folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PITCHWIRE_HOME", str(folder))
    return folder


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_a_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_a_skip_in_ci((yield))


def _fail_a_skip_in_ci(report):
    in_ci = os.environ.get("CI", "").lower() not in ("", "0", "false")
    if in_ci and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"No test may be skipped in CI. {report.longrepr[-1]}"
    return report
