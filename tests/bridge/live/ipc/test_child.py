import subprocess
import sys

import psutil

from tests.support.live_run import is_gone, wait_for

_HOST = """
import multiprocessing, os, socket, time

from pitchwire.bridge.live.ipc.child import exit_if_stuck, run_child

def work(ipc, job):
    with exit_if_stuck(60):
        print(os.getpid(), flush=True)
        multiprocessing.parent_process().join()
        time.sleep(0.2)  # Until the thread that watches the host has seen it go.
    time.sleep(3600)  # As in a driver.

if __name__ == "__main__":
    end, _ = socket.socketpair()
    multiprocessing.get_context("spawn").Process(target=run_child, args=(work, end, None)).start()
"""


def test_a_stuck_child_ends_though_its_host_died_during_a_step_with_a_time_limit(tmp_path):
    (script := tmp_path / "host.py").write_text(_HOST)
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE) as host:
        try:
            child = psutil.Process(int(host.stdout.readline()))
        finally:
            host.kill()
    try:
        wait_for(lambda: is_gone(child), 5)
    finally:
        if not is_gone(child):
            child.kill()
