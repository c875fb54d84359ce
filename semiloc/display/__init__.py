"""Colours and wording that the explorer and the report share."""
