"""A tab's socket sends each frame at once, and closes quietly."""

import asyncio
import gc
import socket

from bokeh.server.server import Server
from bokeh.util.token import generate_jwt_token, generate_session_id
from qpoly.components.server.sockets import prepare_sockets
from tornado.websocket import WebSocketClosedError, websocket_connect

from tests.support import free_port


async def option_of_a_new_socket():
    server = Server(lambda _: None, address="127.0.0.1", port=free_port())
    server.start()
    token = generate_jwt_token(generate_session_id())
    client = await websocket_connect(f"ws://127.0.0.1:{server.port}/ws", subprotocols=["bokeh", token])
    assert "ACK" in await client.read_message()
    [connection] = server._tornado._clients
    option = connection._socket.ws_connection.stream.socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
    client.close()
    server.stop()
    return option


def test_a_tabs_socket_does_not_wait_to_fill_a_packet():
    prepare_sockets()
    assert asyncio.run(option_of_a_new_socket())


def test_a_write_to_a_closed_tab_is_not_logged_but_any_other_failure_is(caplog):
    async def fail(fault):
        raise fault

    async def leave_unattended():
        tasks = [asyncio.ensure_future(fail(kind)) for kind in (WebSocketClosedError, KeyError)]
        await asyncio.wait(tasks)

    prepare_sockets()
    gc.collect()
    caplog.clear()
    asyncio.run(leave_unattended())
    gc.collect()
    assert [record.exc_info[0] for record in caplog.records if record.name == "asyncio"] == [KeyError]
