"""Runs the compiled readers in a process of their own.

A file that crashes or stalls them takes nobody else's work along, and their memory is given back.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from semiloc.core.errors import Fault, InputError
from semiloc.files import limits
from semiloc.files.formats import isolated_reader


def read_isolated(
    name: str,
    what: str,
    task: Literal["sheets", "layers", "features"],
    files: Mapping[str, bytes],
    *,
    layer: str | None = None,
    encoding: str | None = None,
) -> bytes:
    """The reader's JSON. `files` are by suffix, the main one first; `what` names their format."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        paths = [Path(folder, f"data{suffix}") for suffix in files]
        for path, content in zip(paths, files.values(), strict=True):
            path.write_bytes(content)
        request = {"task": task, "path": str(paths[0]), "layer": layer, "encoding": encoding}
        most = {"rows": limits.ROWS, "columns": limits.COLUMNS, "bytes": limits.UNPACKED_BYTES}
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-W", "ignore", isolated_reader.__file__],
                input=json.dumps(request | most).encode(),
                capture_output=True,
                timeout=limits.READING_S,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            )
        except subprocess.TimeoutExpired:
            message = f"takes longer to read than the limit of {limits.READING_S} s"
            raise InputError(Fault(message, name)) from None
    if not done.returncode:
        return done.stdout
    said = done.stderr.decode(errors="replace").strip()
    last = said.rpartition("\n")[2]
    if done.returncode == isolated_reader.REFUSED:
        message = last
    elif done.returncode == isolated_reader.MISSING_LIBRARY:
        message = f"is {what}, and the library that reads those could not be loaded here ({last})"
    elif "memory allocation" in said:
        message = f"is {what} that is too large to read; keep only the rows and columns you need"
    else:
        message = f"is {what} that is damaged or incomplete; save or export it again"
    raise InputError(Fault(message, name))
