"""Runs the solver's inner loops as machine code, and as plain Python while that is missing.

A kernel is a plain function that allocates nothing. Its helpers share its file and start with "_".
"""

import inspect
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from semiloc.core.arrays import digest
from semiloc.solver.formulation.milp import NO_LIMITS, Limits
from semiloc.solver.formulation.space import ReachablePairs, SiteOptions

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

SLOWDOWN = 100  # of plain Python, roughly
UNAVAILABLE = (
    "Warning: the fast search is off, because numba failed with %r. Solving takes much longer "
    "and unproven plans are rougher. Reinstalling numba may help."
)

ready = threading.Event()  # the machine code is loaded, or has failed to load
failed = threading.Event()
_cache_checked = threading.Event()  # it is known whether that takes the compiler
_starting = threading.Lock()
_loading = threading.local()


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function run as machine code whenever that is loaded."""

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        compiled = is_fast() or getattr(_loading, "here", False)
        chosen: Callable[Arguments, Result] = _dispatcher(function) if compiled else function
        return chosen(*args, **kwargs)

    return call


def is_fast() -> bool:
    """Return whether kernels run as machine code."""
    return ready.is_set() and not failed.is_set()


def scaled(steps: int) -> int:
    """Return how many steps a kernel takes now in the time that machine code takes these."""
    return steps if is_fast() else 1 + steps // SLOWDOWN


def start(call_kernels: Callable[[], None]) -> None:
    """Load the machine code in the background, once. `call_kernels`'s module must run it too."""
    if _starting.acquire(blocking=False):
        threading.Thread(target=_load, args=(call_kernels,), daemon=True).start()


def is_warm() -> bool:
    """Return whether the code is ready, waiting while it loads but never while it compiles."""
    return _cache_checked.wait() and ready.is_set()


def wait(limits: Limits = NO_LIMITS) -> bool:
    while not ready.is_set() and not limits.reached():
        ready.wait(0.05)
    return ready.is_set()


def compile_here(call_kernels: Callable[[], None]) -> None:
    _loading.here = True
    call_kernels()


def _load(call_kernels: Callable[[], None]) -> None:
    try:
        if not _load_cached(call_kernels):
            _cache_checked.set()
            _compile_in_subprocess(call_kernels)
            compile_here(call_kernels)  # only loads, unless nothing could be saved
    except BaseException as error:
        failed.set()
        logging.getLogger(__name__).warning(UNAVAILABLE, error)
    finally:
        ready.set()
        _cache_checked.set()


def _compile_in_subprocess(call_kernels: Callable[[], None]) -> None:
    """Compile in another process, which leaves the pages their memory and the GIL."""
    home = {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])}
    command = [sys.executable, "-P", "-m", call_kernels.__module__]
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with suppress(OSError):  # then this process compiles
        status = subprocess.call(command, env=os.environ | home, start_new_session=True, **quiet)
        if status not in (0, 1):  # a crash, or a lack of memory, would end this process too
            raise RuntimeError(f"the compiling process died with status {status}")


def _load_cached(call_kernels: Callable[[], None]) -> bool:
    from numba.core import config, event

    if config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")

    class RefuseToCompile(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if getattr(_loading, "here", False):
                raise FileNotFoundError

        def on_end(self, _: object) -> None: ...

    try:
        with event.install_listener("numba:compile", RefuseToCompile()):
            compile_here(call_kernels)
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
    sources = [
        Path(inspect.getfile(each)).read_bytes() for each in (function, SiteOptions, ReachablePairs)
    ]
    function.__qualname__ = f"{function.__name__}_{digest(sources)[:8]}"
    try:
        return njit(function, cache=True, nogil=True, **options)
    except RuntimeError:  # no folder can hold the cache
        return njit(function, nogil=True, **options)
