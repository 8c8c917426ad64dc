"""node-opcua as the plant's server, and a link to it that can be cut."""

import json
import os
import select
import socket
import subprocess
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from threading import Thread

from tests.live import NODE_MODULES, free_port, need_node_package


class PlantServer:
    """Its clock starts days ago and can be put forward, so that whole periods pass in a moment."""

    def __init__(self, folder):
        need_node_package("node-opcua")
        self.folder = folder
        self.port = free_port()
        self.url = f"opc.tcp://127.0.0.1:{self.port}"
        self.now = datetime.now(UTC) - timedelta(days=5)
        self.log = []
        self.start()

    def start(self):
        shift_ms = (self.now + timedelta(seconds=5) - datetime.now(UTC)) // timedelta(milliseconds=1)
        arguments = ["node", Path(__file__).with_name("plant_server.cjs"), str(self.port), self.folder, str(shift_ms)]
        env = {**os.environ, "NODE_PATH": str(NODE_MODULES)}
        self.process = subprocess.Popen(arguments, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self._read_answer()

    def stop(self):
        self.process.kill()
        self.process.communicate()

    def do(self, *command):
        print(json.dumps(command), file=self.process.stdin, flush=True)
        self._read_answer()

    def _read_answer(self):
        line = ""
        while not line.startswith("ANSWER "):
            line = self.process.stdout.readline()
            assert line, "The OPC UA server has stopped."
        answer = json.loads(line.removeprefix("ANSWER "))
        self.now = datetime.fromisoformat(answer["now"])
        self.log += [(datetime.fromisoformat(one["time"]), one["tag"], one["event"]) for one in answer["log"]]


class Link:
    """A proxy on loopback."""

    def __init__(self, port):
        self.port = port
        self.is_cut = False
        self.carried = []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"opc.tcp://127.0.0.1:{self.listener.getsockname()[1]}"
        Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self.is_cut = True
        for connection in self.carried:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.cut()
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                Thread(target=self._carry, args=self.listener.accept()[:1], daemon=True).start()

    def _carry(self, client):
        with suppress(OSError), client, socket.create_connection(("127.0.0.1", self.port)) as server:
            self.carried.append(client)
            while not self.is_cut:
                for side in select.select([client, server], [], [])[0]:
                    data = side.recv(2**16)
                    if not data:
                        return
                    (server if side is client else client).sendall(data)
