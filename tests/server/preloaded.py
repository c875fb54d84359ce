"""Is imported once by the process that `quick_explorer` copies.

It leaves out `semiloc.ui`, whose modules register components with the running server.
"""

import importlib
import pkgutil
import threading

import semiloc
from tests.warming import warm_this_process

LIBRARIES = ["altair", "pandas", "pyarrow", "pydeck", "streamlit.web.cli", "uvicorn.server"]
LIBRARIES += ["streamlit.emojis", "streamlit.material_icon_names", "tests.server.quick_server"]

for name in LIBRARIES:
    importlib.import_module(name)
for module in pkgutil.walk_packages(semiloc.__path__, "semiloc."):
    if not module.name.startswith(("semiloc.ui.", "semiloc.__main__")):
        importlib.import_module(module.name)
warm_this_process()
for thread in set(threading.enumerate()) - {threading.current_thread()}:
    thread.join()  # a copy has only the thread that made it
