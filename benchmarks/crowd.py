"""Ten visitors edit at once on a real server, speaking the browser's protocol over loopback."""

import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor, wait

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from websockets.sync.client import ClientConnection, connect

from tests.server.explorer import explorer

VISITORS, EDITS_EACH = 10, 20
PAUSE_SECONDS = (1, 4)  # between seeing an answer and the next edit
SLIDERS = ("repulse_strength", "repulse_reach", "attraction_strength", "attraction_reach")


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._sliders: dict[str, Slider] = {}
        self._poll: str | None = None
        self._page = self._query = ""
        self.errors = 0

    def edit(self, rng: random.Random) -> float:
        slider, message = self._sliders[rng.choice(SLIDERS)], self._message()
        steps = round((slider.max - slider.min) / slider.step)
        state = message.rerun_script.widget_states.widgets.add(id=slider.id)
        state.double_array_value.data.append(slider.min + slider.step * rng.randint(1, steps))
        self._poll = None
        return self.run(message)

    def look(self, seconds: float) -> None:
        """Poll once a second while the proof runs, as the page does."""
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            time.sleep(min(left, 1))
            if left > 1 and self._poll:
                message = self._message()
                message.rerun_script.fragment_id = self._poll
                message.rerun_script.is_auto_rerun = True
                self.run(message)

    def run(self, message: BackMsg | None = None) -> float:
        """Seconds until the whole page has been sent."""
        began = time.monotonic()
        self._socket.send((message or self._message()).SerializeToString())
        while True:
            reply = ForwardMsg.FromString(bytes(self._socket.recv(timeout=120, decode=False)))
            kind, element = reply.WhichOneof("type"), reply.delta.new_element
            if kind == "navigation":
                self._page = reply.navigation.page_script_hash
            elif kind == "page_info_changed":
                self._query = reply.page_info_changed.query_string
            elif kind == "auto_rerun":
                self._poll = reply.auto_rerun.fragment_id
            elif element.HasField("slider"):
                self._sliders |= {n: element.slider for n in SLIDERS if n in element.slider.id}
            elif element.HasField("exception"):
                self.errors += 1
            elif (
                kind == "script_finished"
                and reply.script_finished != reply.FINISHED_EARLY_FOR_RERUN
            ):
                return time.monotonic() - began

    def _message(self) -> BackMsg:
        message = BackMsg()
        message.rerun_script.page_script_hash = self._page
        message.rerun_script.query_string = self._query
        return message


def _visit(address: str, seed: int) -> tuple[list[float], int]:
    rng, seconds = random.Random(seed), []
    url = address.replace("http", "ws") + "/_stcore/stream"
    with connect(url, max_size=None, proxy=None) as socket:
        visitor = Visitor(socket)
        visitor.run()
        for _ in range(EDITS_EACH):
            visitor.look(rng.uniform(*PAUSE_SECONDS))
            seconds.append(visitor.edit(rng))
    return seconds, visitor.errors


def ten_visitors() -> None:
    with explorer() as address, ThreadPoolExecutor(VISITORS) as pool:
        (server,) = psutil.Process().children()
        visits = [pool.submit(_visit, address, seed) for seed in range(VISITORS)]
        samples = []
        while wait(visits, timeout=0.25).not_done:
            samples.append((server.memory_info().rss / 1e6, server.num_threads()))
    seconds = [each for visit in visits for each in visit.result()[0]]
    errors = sum(visit.result()[1] for visit in visits)
    print(
        f"{len(seconds)} edits by {VISITORS} visitors: {errors} errors, "
        f"median {statistics.median(seconds):.2f} s, "
        f"95th percentile {statistics.quantiles(seconds, n=20)[-1]:.2f} s"
    )
    for quarter in range(4):
        part = samples[quarter * len(samples) // 4 : (quarter + 1) * len(samples) // 4]
        memory, threads = map(max, zip(*part, strict=True))
        print(f"  quarter {quarter + 1}: at most {memory:.0f} MB and {threads} threads")
