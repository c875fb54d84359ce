"""Gathers the notes that tell what an import estimated, assumed or left out."""

from semiloc.core.messages import Message


class Notes(list[str]):
    def add(self, template: str, /, **values: object) -> None:
        self.append(Message(template, **values))
