"""Runs the solver's inner loops as machine code, and as plain Python until that is there.

A kernel is a plain function that allocates nothing. Its helpers share its file and start with "_".
"""

import inspect
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from semiloc.arrays import digest
from semiloc.solver.model.milp import NO_LIMITS, Limits
from semiloc.solver.model.offer import Offer
from semiloc.solver.model.space import Reach

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

ready = threading.Event()  # the machine code is loaded
_looked = threading.Event()  # it is known whether that takes the compiler
_starting = threading.Lock()
_loading = threading.local()


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        compiled = ready.is_set() or getattr(_loading, "here", False)
        chosen: Callable[Arguments, Result] = _dispatcher(function) if compiled else function
        return chosen(*args, **kwargs)

    return call


def start(exercise: Callable[[], None]) -> None:
    """Load in the background, once. `exercise` calls every kernel, and its module runs it."""
    if _starting.acquire(blocking=False):
        threading.Thread(target=_load, args=(exercise,), daemon=True).start()


def is_warm() -> bool:
    """Waits for code that only needs loading, but never for the compiler."""
    return _looked.wait() and ready.is_set()


def wait(limits: Limits = NO_LIMITS) -> bool:
    while not ready.is_set() and not limits.reached():
        ready.wait(0.05)
    return ready.is_set()


def compile_here(exercise: Callable[[], None]) -> None:
    _loading.here = True
    exercise()


def _load(exercise: Callable[[], None]) -> None:
    try:
        if not _load_cached(exercise):
            _looked.set()
            # In a process of its own, the compiler leaves the pages their memory and the GIL.
            home = {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])}
            command = [sys.executable, "-P", "-m", exercise.__module__]
            quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
            subprocess.call(command, env=os.environ | home, start_new_session=True, **quiet)
    except OSError:
        logging.getLogger(__name__).exception("Compiling in another process failed")
    finally:
        try:
            compile_here(exercise)  # only loads, unless nothing could be saved
        finally:
            ready.set()
            _looked.set()


def _load_cached(exercise: Callable[[], None]) -> bool:
    from numba.core import event

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if getattr(_loading, "here", False):
                raise FileNotFoundError

        def on_end(self, _: object) -> None: ...

    try:
        with event.install_listener("numba:compile", Refusal()):
            compile_here(exercise)
    except FileNotFoundError:
        return False
    return True


@cache
def _dispatcher(function: Callable[..., Any]) -> Any:
    from numba import extending, njit  # slow to import

    options = {"_nrt": False, "error_model": "numpy"}  # no reference counts, no checks for zero
    for name, helper in function.__globals__.items():
        if name.startswith("_") and inspect.isfunction(helper):
            extending.register_jitable(forceinline=True, **options)(helper)
    # numba names its cache after the function, and fails on one that another version has left.
    sources = [Path(inspect.getfile(each)).read_bytes() for each in (function, Offer, Reach)]
    function.__qualname__ = f"{function.__name__}_{digest(sources)[:8]}"
    try:
        return njit(function, cache=True, nogil=True, **options)
    except RuntimeError:  # no folder can hold the cache
        return njit(function, nogil=True, **options)
