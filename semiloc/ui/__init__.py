"""The Streamlit explorer. Internal: see `semiloc` for the public API."""
