"""The words that Streamlit itself puts on a page, which `follow_language.js` replaces."""

from semiloc.core.messages import Message
from semiloc.text.translation import translate

ANY = "{}"  # the script keeps whatever stands here
WORDS = (
    Message("Upload"),
    Message("Drag and drop a file here"),
    Message("Drag and drop files here"),
    Message("{size} per file", size=ANY),
    Message("File must be {size} or smaller.", size=ANY),
    Message("{kind} files are not allowed.", kind=ANY),
    Message("Press {keys} to apply", keys=ANY),
    Message("Press {keys} to submit form", keys=ANY),
    Message("{number} more", number=ANY),
    Message("view more"),
    Message("view less"),
    Message("No results"),
    Message("Select all"),
    Message("Clear selection"),
    Message("Fullscreen"),
    Message("Close fullscreen"),
    Message("Show data"),
    Message("Show chart"),
    Message("Download as PNG"),
    Message("Search"),
    Message("Show/hide columns"),
    Message("Add row"),
    Message("Delete row(s)"),
    Message("Sort ascending"),
    Message("Sort descending"),
    Message("Statistics"),
    Message("Format"),
    Message("Autosize"),
    Message("Pin column"),
    Message("Unpin column"),
    Message("Hide column"),
    Message("System"),
    Message("Light"),
    Message("Dark"),
    Message("Print"),
    Message("Record screen"),
    Message("Connecting"),
)


def streamlit_words() -> dict[str, str]:
    """Return the translations by their English text, without those that are the same."""
    return {str(words): text for words in WORDS if (text := translate(words)) != words}
