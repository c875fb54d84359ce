"""The explorer. Start it with `semiloc app` or `streamlit run app.py`."""

from semiloc.ui.widgets.frame import run_app

run_app()
