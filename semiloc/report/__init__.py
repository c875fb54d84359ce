"""The one-file report that a workshop takes home."""
