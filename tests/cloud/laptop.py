"""A local archive, in a folder of this machine."""

import contextlib
import json
import os
import subprocess
import tempfile
from pathlib import Path

from client import Client, wait_for
from cloud import built, chartrier, shared
from emulator.servers import free_port


def scratch(test):
    return Path(test.enterContext(tempfile.TemporaryDirectory()))


def answers(client):
    try:
        return client.send("GET", "/admin-external/v1/status").status < 300
    except OSError:
        return False


class Laptop:
    def __init__(self, test):
        self.folder = scratch(test)
        self.data = self.folder / "data"
        self.store = self.data / "store"
        self.variables = {
            "CHARTRIER_CLAMD": shared().antivirus.address,
            "CHARTRIER_ADMIN_TOKEN": shared()["TOKEN"],
        }

    def run(self, *words, status=0):
        return chartrier("--data", self.data, *words, variables=self.variables, status=status)

    def ingest(self, name, body, status=0):
        (self.folder / name).write_bytes(body)
        printed = self.run("--json", "ingest", self.folder / name, status=status)
        return json.loads(printed)["operation"]

    @contextlib.contextmanager
    def serving(self):
        """Yields a client of `chartrier serve`."""
        address = f"127.0.0.1:{free_port()}"
        command = [built("chartrier"), "--data", self.data, "serve", "--listen", address]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=os.environ | self.variables, **quiet) as server:
            try:
                client = Client(f"http://{address}", shared()["TOKEN"])
                wait_for("the local server", lambda: server.poll() is not None or answers(client))
                yield client
            finally:
                server.terminate()
