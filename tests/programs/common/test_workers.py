"""Sharing `risk` among processes and a cluster. Every socket here is the test's own, on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from fishsim.programs.common import workers as sharing
from tests.support import DECKS, RICKER, ROOT

JOB = ("risk", DECKS / "quotae_california.dat", *RICKER, "--sigma", "0.7", "--rho", "0.4", "--assessment-cv", "0.2")
FISHSIM = Path(sys.executable).with_name("fishsim")
LOCAL = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "silence_logs": 50,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
}


def test_workers_and_chunks_change_no_digit(cli):
    alone = cli.tables(*JOB, "--workers", 1)
    assert cli.tables(*JOB, "--workers", 3) == alone
    assert cli.tables(*JOB, "--workers", 2, "--chunk-size", 40) == alone


def test_a_cluster_that_loses_a_worker_gives_the_same_digits(cli):
    distributed = pytest.importorskip("distributed")
    job = (*JOB, "--replicates", 16_000)
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster:
        killed, deadline = [], time.monotonic() + 60

        def kill_a_worker_part_way():
            most = 0
            while not killed and time.monotonic() < deadline:
                states = [task.state for task in list(cluster.scheduler.tasks.values())]
                left = sum(state in ("queued", "processing") for state in states)
                most = max(most, left)
                if 0 < left < 0.8 * most:
                    killed.append(cluster.workers[0].pid)
                    os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))
                time.sleep(0.005)

        killer = threading.Thread(target=kill_a_worker_part_way)
        killer.start()
        shared = cli.tables(*job, "--scheduler", cluster.scheduler_address)
        killer.join()
    assert killed
    assert shared == cli.tables(*job, "--workers", 1)


def test_an_unreachable_scheduler_is_named(cli):
    pytest.importorskip("distributed")
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        assert f"option --scheduler: cannot reach a Dask scheduler at {address}" in cli.error(
            *JOB, "--scheduler", address
        )


def test_the_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[cluster]" in cli.error(*JOB, "--scheduler", "tcp://127.0.0.1:0")


@pytest.mark.skipif(sys.platform == "win32", reason="there are no pseudo-terminals")
@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing_behind(tmp_path, workers):
    terminal, line = os.openpty()
    command = [
        FISHSIM,
        "run",
        "risk",
        DECKS / "quotae_sweep.dat",
        *RICKER,
        "--sigma",
        "0.5",
        "--workers",
        workers,
        "--csv",
        tmp_path / "out",
    ]
    default_interrupt = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), "start_new_session": True}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=line, **default_interrupt) as process:
        os.close(line)
        shown = b""
        while b"#" not in shown:
            shown += os.read(terminal, 1000)
        os.killpg(process.pid, signal.SIGINT)
        assert process.stdout.read() == b""  # which ends only once every worker has gone
    shown += os.read(terminal, 100_000)
    os.close(terminal)
    assert process.returncode == 130
    assert b"simulating" in shown
    assert shown.endswith(b"interrupted\r\n")
    assert b"Traceback" not in shown
    assert not list(tmp_path.iterdir())


def test_a_worker_of_another_release_stops_the_job(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    other = tmp_path / "other" / "fishsim"
    shutil.copytree(ROOT / "fishsim", other, ignore=shutil.ignore_patterns("__pycache__"))
    with (other / "limits.py").open("a") as module:
        module.write("RUNS = 999\n")
    scheduler = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, silence_logs=50, scheduler_kwargs=scheduler
    ) as cluster:
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--host",
            "127.0.0.1",
            "--no-nanny",
            "--no-dashboard",
        ]
        with subprocess.Popen(command, cwd=other.parent, stderr=subprocess.DEVNULL) as worker:
            try:
                failed = cli("run", *JOB, "--replicates", 10, "--scheduler", cluster.scheduler_address, status=1)
            finally:
                worker.kill()
    assert "install the same release on every worker" in failed.stderr
    assert failed.stdout == ""


def test_mse_gives_the_same_digits_on_a_cluster(cli):
    distributed = pytest.importorskip("distributed")
    cli("run", "vpa", DECKS / "vpa_simulated.yaml", "--no-leave-one-out", "--save", "stock.yaml")
    job = ("mse", "stock.yaml", "--blim", 36000, "--f", "0.2,0.4", "--years", 4, "--replicates", 130)
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster:
        for options in ((), ("--assessment", "xsa")):
            assert cli.tables(*job, *options, "--scheduler", cluster.scheduler_address) == cli.tables(*job, *options)


SCRIPT = """
import threading
import fishsim

threading.Thread(target=threading.Event().wait, daemon=True).start()  # as a progress bar's or a logger's is
if {condition}:
    print("starts")
    result = fishsim.run("risk", {deck!r}, recruitment="ricker-nonlinear", sigma=0.5, {settings})
    print(len(result.tables["policies"]["run"]) > 1)
"""


def run_script(write, condition, settings):
    script = write("job.py", SCRIPT.format(condition=condition, deck=str(JOB[1]), settings=settings))
    return subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)


def test_a_script_with_a_thread_and_no_guard_runs_once(write):
    result = run_script(write, "True", "replicates=2000")
    assert (result.stdout, result.stderr) == ("starts\nTrue\n", "")


def test_a_script_that_asks_for_workers_is_told_of_the_guard(write):
    result = run_script(write, "True", "replicates=1000, years=5, workers=2")
    assert result.stderr.count("Traceback") == 1
    assert 'job.py again; put the script\'s work under `if __name__ == "__main__":`' in result.stderr
    assert run_script(write, "__name__ == '__main__'", "replicates=1000, years=5, workers=2").stdout == "starts\nTrue\n"


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    asked = []

    def pool(count, *_):
        asked.append(count)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr(sharing, "sys", SimpleNamespace(modules=sys.modules, platform="win32"))
    monkeypatch.setattr(sharing, "ProcessPoolExecutor", pool)
    assert dict(sharing.on_cores(abs, [(-n,) for n in range(100)], 256)) == {n: n for n in range(100)}
    assert asked == [61]
