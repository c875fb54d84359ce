"""Undo and redo."""

from semiloc.work.notebook import Work

MAX_STEPS = 100
MAX_STUDIES = 10  # each may take megabytes


class History:
    """A step changes the study, the assumptions, today's containers or, by hand, the plan."""

    def __init__(self, now: Work) -> None:
        self.now = now
        self.past: list[Work] = []
        self.future: list[Work] = []  # the nearest last

    def step_to(self, work: Work) -> None:
        past = [*self.past, self.now][-MAX_STEPS:]
        while len({id(each.base) for each in past}) > MAX_STUDIES:
            del past[0]
        self.now, self.past, self.future = work, past, []

    def undo(self) -> None:
        if self.past:
            self.future.append(self.now)
            self.now = self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append(self.now)
            self.now = self.future.pop()

    def nearest_first(self) -> list[Work]:
        return [self.now, *reversed(self.past), *reversed(self.future)]

    def drop(self, notebook_id: str) -> None:
        """Leave no way back to a piece of work."""
        self.past = [work for work in self.past if work.notebook.id != notebook_id]
        self.future = [work for work in self.future if work.notebook.id != notebook_id]
