"""The explorer. Only this package draws with Streamlit."""
