"""Starts OpenSearch on loopback, or its stand-in where Java is absent."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from .servers import LOOPBACK, START_TIMEOUT_SECONDS, CloudError, free_port, start

BUILD = Path(__file__).resolve().parents[1] / "opensearch" / "build"
TOOLS = ("java", "javac", "mvn")
# Quick to start and light, at the price of peak speed.
LIGHT_JVM = ("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def missing_tools() -> list[str]:
    return [tool for tool in TOOLS if shutil.which(tool) is None]


def ask(url: str, method: str = "GET", body: object = None) -> Any:
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json"}, method=method)
    with OPENER.open(request, timeout=START_TIMEOUT_SECONDS) as answer:
        return json.load(answer)


def start_any(state: Path) -> str:
    if not (missing := ", ".join(missing_tools())):
        return start_cluster(state)[0]
    if "CI" in os.environ:
        raise CloudError(f"CI requires OpenSearch, which needs {missing}")
    print(f"Not installed: {missing}. osmem stands in for OpenSearch.", file=sys.stderr)
    port = free_port()
    binary = Path(sysconfig.get_path("purelib"), "osmem_server", "bin", "osmem-server")
    command = [str(binary), "-addr", f"{LOOPBACK}:{port}", "-no-stdin-watch", "-no-ja"]
    start(state, "search-0", command, {}, port)
    return f"http://{LOOPBACK}:{port}"


def start_cluster(state: Path, nodes: int = 1, jvm: tuple[str, ...] = LIGHT_JVM) -> list[str]:
    """The URL of each node. The servers are named `search-0`, `search-1` and so on."""
    built = subprocess.run([BUILD], stdout=subprocess.PIPE, text=True, check=False)
    if built.returncode != 0:
        raise CloudError("OpenSearch could not be installed")
    java = ["java", *jvm, "-Dlog4j2.level=WARN", "-cp", built.stdout.strip(), "LocalNode"]
    names = [f"search-{node}" for node in range(nodes)]
    ports: set[int] = set()
    while len(ports) < 2 * nodes:
        ports.add(free_port())
    http, transport = list(ports)[:nodes], list(ports)[nodes:]

    def start_node(node: int) -> str:
        settings = {
            "node.name": names[node],
            "path.home": state / names[node],
            "http.port": http[node],
            "transport.port": transport[node],
            "discovery.seed_hosts": ",".join(f"{LOOPBACK}:{port}" for port in transport),
            "cluster.initial_cluster_manager_nodes": ",".join(names),
            # A developer's disk is often fuller than a server's may be.
            "cluster.routing.allocation.disk.threshold_enabled": "false",
        }
        command = java + [f"{name}={value}" for name, value in settings.items()]
        start(state, names[node], command, {"PATH": os.environ["PATH"]}, http[node])
        return f"http://{LOOPBACK}:{http[node]}"

    with ThreadPoolExecutor(nodes) as pool:
        urls = list(pool.map(start_node, range(nodes)))
    wait_until_green(urls[0], nodes)
    return urls


def wait_until_green(url: str, nodes: int) -> None:
    deadline = time.monotonic() + START_TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            ask(f"{url}/_cluster/health?wait_for_status=green&wait_for_nodes={nodes}&timeout=5s")
            return
        time.sleep(0.2)
    raise CloudError(f"OpenSearch at {url} did not turn green with {nodes} nodes")
