"""The `semiloc` command."""

from semiloc.cli.commands import main

__all__ = ["main"]
