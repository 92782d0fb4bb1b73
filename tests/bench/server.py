"""`chartrier serve` on a port of the loopback, and a client that keeps its connection."""

import contextlib
import http.client
import json
import os
import re
import secrets
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO


class Refused(Exception):
    """An answer that the benchmark did not expect."""


@dataclass(frozen=True)
class Server:
    port: int
    token: str
    process_id: int

    def megabytes(self) -> float:
        """The peak so far, mapped index files included."""
        status = Path(f"/proc/{self.process_id}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


@contextlib.contextmanager
def serve(binary: Path, data: Path, settings: str = "") -> Iterator[Server]:
    token, config = secrets.token_hex(24), data.with_name("serve.toml")
    # A seal or an audit of the whole archive would run beside what is measured.
    config.write_text("[proof]\nseal_minutes = 0\naudit_hours = 0\n" + settings)
    with subprocess.Popen(
        [binary, "serve", "--data", data, "--config", config, "--listen", "127.0.0.1:0"],
        env=os.environ | {"CHARTRIER_ADMIN_TOKEN": token},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            for line in process.stdout or []:
                if ports := re.findall(r"://127\.0\.0\.1:(\d+)", line):
                    yield Server(int(ports[0]), token, process.pid)
                    return
            raise SystemExit("the server ended before it listened")
        finally:
            process.terminate()


class Client:
    def __init__(self, server: Server) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=300)
        self.headers = {"Authorization": f"Bearer {server.token}", "X-Tenant-Id": "0"}

    def send(
        self, line: str, body: bytes | BinaryIO | None = None, headers: dict[str, str] | None = None
    ) -> tuple[http.client.HTTPResponse, bytes]:
        method, path = line.split()
        self.connection.request(method, path, body, self.headers | (headers or {}))
        response = self.connection.getresponse()
        content = response.read()
        if response.status >= 400:
            raise Refused(f"{line} answered {response.status}: {content[:500]!r}")
        return response, content

    def search(self, query: dict[str, Any]) -> Any:
        body = json.dumps({"$projection": {}, "$filter": {"$limit": 20}} | query).encode()
        headers = {"Content-Type": "application/json", "Accept": "application/json"}
        return json.loads(self.send("GET /access-external/v1/units", body, headers)[1])
