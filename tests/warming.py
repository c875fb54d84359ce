"""Does once what every test, or every test's server, would do again."""

import gc
from functools import cache

from streamlit.components.v2 import manifest_scanner

from semiloc.solver import compiler
from semiloc.solver.service.warming import warm_up


def load_the_search():
    warm_up()
    compiler.wait()


def warm_this_process():
    load_the_search()
    # Each new app looks through all installed packages for components.
    manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
    manifest_scanner.scan_component_manifests()
    gc.freeze()  # or every full collection goes through all the libraries again
