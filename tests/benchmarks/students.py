"""Students who speak BokehJS's protocol and do little else, because in a class their own laptops do the drawing."""

import asyncio
import json
import random
import re
import time
import uuid
from contextlib import asynccontextmanager

import numpy as np
from qpoly.components.model.scales import SCALES
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PAUSE, PATIENCE = 2.0, 30
_UNHURRIED = {"connect_timeout": 600, "request_timeout": 600}
SLIDERS = ("kappa", "n", "eps", "xi")


def _models(node):
    if isinstance(node, dict):
        if node.get("type") == "object" and "id" in node:
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _models(child)


def _map(**entries):
    return {"type": "map", "entries": list(entries.items())}


class Student:
    def __init__(self, url, query, number=0):
        self.url, self.query, self.dice = url, query, random.Random(number)
        self.waits, self.stayed, self.rounds = [], True, 0
        self._awaited, self._heard = "", asyncio.Event()

    async def join(self):
        """Fetch the page, open its socket and take the document, as a browser does."""
        page = await AsyncHTTPClient(max_clients=100).fetch(f"{self.url}?{self.query}", **_UNHURRIED)
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        address = HTTPRequest(f"{self.url.replace('http', 'ws', 1)}/ws", **_UNHURRIED)
        self._socket = await websocket_connect(address, subprotocols=["bokeh", token])
        self._socket.protocol.set_nodelay(True)
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while (message := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        self._models = list(_models(json.loads(message[1])))
        self._event("document_ready")
        self._listening = asyncio.ensure_future(self._listen())
        return self

    def _find(self, **attributes):
        return next((model for model in self._models if attributes.items() <= model.get("attributes", {}).items()), {})

    def has(self, source):
        return bool(self._find(name=source))

    def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _event(self, name, **values):
        event = {"type": "event", "name": name, "values": _map(**values)}
        self._send("PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]})

    async def _receive(self):
        if (header := await self._socket.read_message()) is None:
            return None, ""
        header = json.loads(header)
        parts = [await self._socket.read_message() for _ in range(2 + 2 * header.get("num_buffers", 0))]
        return header["msgtype"], parts[1]

    async def _listen(self):
        while (message := await self._receive())[0]:
            if "ColumnDataSource" in message[1]:
                self._models += _models(json.loads(message[1]))
            if self._awaited in message[1]:
                self._heard.set()
        self.stayed = False

    async def _hear(self, text):
        self._awaited = text
        self._heard.clear()
        await self._heard.wait()

    def _move(self, key):
        slider = self._find(css_classes=[f"control-{key}"])
        now = slider["attributes"]["value"]
        stop = self.dice.choice([stop for stop in (now - 2, now + 2) if 2 <= stop <= len(SCALES[key].stops)])
        slider["attributes"]["value"] = stop
        change = {"kind": "ModelChanged", "model": {"id": slider["id"]}, "attr": "value", "new": stop}
        self._send("PATCH-DOC", {"events": [change]})

    def _click(self, **message):
        self._event("data_event", model={"id": self._find(class_name="Browser")["id"]}, data=_map(**message))

    async def keep_mapping(self):
        """A new map every five seconds, which under this load is before the last one is done."""
        while True:
            self.rounds += 1
            self._click(set=f"seed={1000 + self.rounds}")
            await asyncio.sleep(5)

    async def keep_running_a_device(self):
        while True:
            self._click(do="device-run")
            await self._hear("device-cancel")
            self.rounds += 1
            await self._hear("device-run")

    async def take_part(self, changes, pause=PAUSE):
        """Move one slider by two stops every two seconds, and time the new polynomials."""
        source = json.dumps(self._find(name="polynomials")["id"])
        await asyncio.sleep(pause * self.dice.random())
        for _ in range(changes):
            start = time.perf_counter()
            self._move(self.dice.choice(SLIDERS))
            try:
                await asyncio.wait_for(self._hear(source), PATIENCE)
                self.waits.append(time.perf_counter() - start)
            except TimeoutError:
                self.waits.append(np.inf)
            await asyncio.sleep(max(pause - (time.perf_counter() - start), 0))

    async def sees_change(self, link, plot):
        self._click(set=link)
        await asyncio.wait_for(self._hear(json.dumps(self._find(name=plot)["id"])), 120)

    def leave(self):
        self._listening.cancel()
        self._socket.close()


@asynccontextmanager
async def heavy_work(url):
    """Two more visitors keep a regime map and a run on a device going. Yields them."""
    chores = {"page=tradeoffs": Student.keep_mapping, "page=circuit&stage=device": Student.keep_running_a_device}
    visitors = [await Student(url, query).join() for query in chores]
    running = [asyncio.ensure_future(chore(visitor)) for chore, visitor in zip(chores.values(), visitors, strict=True)]
    yield visitors
    for chore, visitor in zip(running, visitors, strict=True):
        if not chore.cancel():
            chore.result()
        visitor.leave()
