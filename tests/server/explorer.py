"""Starts the explorer as a user does, on a loopback port."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@contextmanager
def explorer(port: int = 0, root: Path = ROOT, **settings: str) -> Iterator[str]:
    """Serve app.py on a loopback port, by default a free one, and yield its address."""
    port = port or free_port()
    command = [sys.executable, "-m", "streamlit", *streamlit_arguments(port)]
    environment = os.environ | {"SEMILOC_BASEMAP": "none"} | settings
    process = subprocess.Popen(command, cwd=root, env=environment, stdout=subprocess.DEVNULL)
    try:
        yield wait_for_port(port, lambda: process.poll() is None)
    finally:
        process.kill()
        process.wait()


def streamlit_arguments(port: int) -> list[str]:
    place = ["--server.address=127.0.0.1", f"--server.port={port}"]
    return ["run", "app.py", "--server.headless=true", *place]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_for_port(port: int, is_alive: Callable[[], bool]) -> str:
    """Return the address of a server that is starting, once it listens."""
    while not _listens(port):
        if not is_alive():
            raise RuntimeError("the explorer did not start")
        time.sleep(0.03)
    return f"http://127.0.0.1:{port}"


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
