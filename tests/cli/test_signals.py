"""One signal ends a command, wherever it is waiting, and leaves no temporary file."""

import os
import signal
import subprocess
import sys
import time

import pytest

from spacy_cws.cli.signals import cleaning_up_on_termination

NEEDS_POSIX = "one process can send such signals to another only on POSIX"
fcntl, termios = (pytest.importorskip(name, reason=NEEDS_POSIX) for name in ("fcntl", "termios"))

LINE = "我们喜欢音乐\n".encode()


@pytest.fixture
def start():
    processes = []

    def started(*arguments):
        # A shell's background job inherits an ignored SIGINT, so the usual handler is put back.
        code = (
            "import signal, sys; from spacy_cws.cli import run_program; "
            "signal.signal(signal.SIGINT, signal.default_int_handler); sys.exit(run_program())"
        )
        command = [sys.executable, "-c", code, "segment", *map(str, arguments)]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        processes.append(subprocess.Popen(command, **pipes))
        return processes[-1]

    yield started
    for process in processes:
        with process:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_waiting_bytes(pipe):
    return any(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))


@pytest.mark.parametrize("options", [[], ["--threads", "3"], ["--threads", "3", "-o", "/dev/stdout"]])
def test_one_interrupt_ends_a_command_whose_output_is_blocked(start, tmp_path, options):
    (tmp_path / "in.txt").write_bytes(LINE * 100_000)
    process = start(tmp_path / "in.txt", *options)
    wait_until(lambda: has_waiting_bytes(process.stdout))
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130 and b"Traceback" not in process.stderr.read()


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_a_signal_leaves_the_old_output_and_nothing_else(start, tmp_path, number, status):
    (tmp_path / "out.txt").write_text("old")
    process = start("--threads", "2", "-o", tmp_path / "out.txt")
    process.stdin.write(LINE * 50)
    process.stdin.flush()
    wait_until(lambda: any(file.stat().st_size for file in tmp_path.glob(".*.tmp")))
    process.send_signal(number)
    assert process.wait(60) == status
    assert os.listdir(tmp_path) == ["out.txt"] and (tmp_path / "out.txt").read_text() == "old"


@pytest.mark.parametrize("handler", [signal.SIG_IGN, signal.SIG_DFL])
def test_an_ignored_signal_stays_ignored_and_handlers_are_put_back(handler):
    before = signal.signal(signal.SIGHUP, handler)
    try:
        with cleaning_up_on_termination():
            assert (signal.getsignal(signal.SIGHUP) == handler) == (handler == signal.SIG_IGN)
        assert signal.getsignal(signal.SIGHUP) == handler
    finally:
        signal.signal(signal.SIGHUP, before)
