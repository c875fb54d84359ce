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

from semiloc.core.errors import Fault, InputError, file_error
from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.files.formats import isolated_reader


def read_isolated(
    name: str,
    format_name: Message,
    task: Literal["sheets", "layers", "features"],
    files: Mapping[str, bytes],
    *,
    layer: str | None = None,
    encoding: str | None = None,
) -> bytes:
    """Return the reader's JSON for `files`, which are by suffix with the main one first."""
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
            raise file_error(
                name, "takes longer to read than the limit of {seconds} s", seconds=limits.READING_S
            ) from None
    if done.returncode:
        stderr = done.stderr.decode(errors="replace").strip()
        raise InputError(Fault(_explain_failure(format_name, done.returncode, stderr), name))
    return done.stdout


def _explain_failure(what: Message, exit_code: int, stderr: str) -> Message:
    if exit_code == isolated_reader.HAS_PASSWORD:
        return Message("has a password; save it again without one")
    if exit_code == isolated_reader.TOO_MANY_ROWS:
        return Message("has more rows than the limit of {limit:,}", limit=limits.ROWS)
    if exit_code == isolated_reader.TOO_MANY_COLUMNS:
        return Message("has more columns than the limit of {limit:,}", limit=limits.COLUMNS)
    if exit_code == isolated_reader.TOO_MANY_BYTES:
        limit = limits.UNPACKED_BYTES / limits.MEGABYTE
        return Message("unpacks to more than the limit of {limit:g} MB", limit=limit)
    if exit_code == isolated_reader.MISSING_LIBRARY:
        return Message(
            "is {what}, and the library that reads those could not be loaded here ({reason})",
            what=what,
            reason=stderr.rpartition("\n")[2],
        )
    if exit_code == isolated_reader.OUT_OF_MEMORY or "memory allocation" in stderr:  # from Rust
        return Message(
            "is {what} that is too large to read; keep only the rows and columns you need",
            what=what,
        )
    return Message("is {what} that is damaged or incomplete; save or export it again", what=what)
