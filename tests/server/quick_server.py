"""Starts an explorer in a fraction of the usual time, as a copy of a process that has imported it.

Each copy has had no visitor and has solved nothing, and its searches end with it.
"""

import multiprocessing
import os
import sys
import time
from contextlib import contextmanager
from multiprocessing.connection import Connection
from unittest.mock import patch

from semiloc.solver.service.job import Job
from tests.server.explorer import ROOT, free_port, streamlit_arguments, wait_for_port

REST_PER_SECOND = 15  # of a search that no proof will end

_processes = multiprocessing.get_context("forkserver")
_processes.set_forkserver_preload(["tests.server.preloaded"])


@contextmanager
def quick_explorer(port=0, *, full_speed=False, **settings):
    """As `explorer`. What the server writes to stderr goes to the test's."""
    port = port or free_port()
    # A new process runs the main module's file again, and AppTest leaves a page in that place.
    no_main_file = patch.object(sys.modules["__main__"], "__file__", None, create=True)
    with no_main_file, Connection(os.dup(2)) as errors:
        given = port, full_speed, settings, errors
        process = _processes.Process(target=_serve, args=given, daemon=True)
        process.start()
    try:
        yield wait_for_port(port, process.is_alive)
    finally:
        process.kill()
        process.join()


def _serve(port, full_speed, settings, errors):
    from streamlit.web.cli import main

    os.dup2(errors.fileno(), 2)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.chdir(ROOT)
    os.environ.update({"SEMILOC_BASEMAP": "none"} | settings)
    if not full_speed:
        _slow_down_endless_searches()
    main(streamlit_arguments(port), prog_name="streamlit")


def _slow_down_endless_searches():
    """A town's search still runs for its minute and finds plans, but on a small part of a core."""
    work = Job.work

    def work_slowly(job, task, cancelled):
        rested_at = time.thread_time()

        def rest():
            nonlocal rested_at
            wake_at = time.monotonic() + REST_PER_SECOND * (time.thread_time() - rested_at)
            while not (is_cancelled := cancelled()) and (left := wake_at - time.monotonic()) > 0:
                time.sleep(min(left, 0.1))
            rested_at = time.thread_time()
            return is_cancelled

        is_endless = job.previewed and not job.snapshot().is_provable
        work(job, task, rest if is_endless else cancelled)

    Job.work = work_slowly
