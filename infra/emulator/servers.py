"""Starts and stops the AWS emulator and other servers."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

LOOPBACK = "127.0.0.1"
REGION = "us-east-1"
START_TIMEOUT_SECONDS = 120
STOP_TIMEOUT_SECONDS = 5
# Retries and waits of the state machine run this much faster than on AWS.
WAIT_SCALE = "0.01"


class CloudError(Exception):
    """An error whose message is meant for the user."""


def aws_variables(endpoint: str) -> dict[str, str]:
    """The variables that point an AWS client at the emulator, and at nothing else."""
    return {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_REGION": REGION,
        "AWS_DEFAULT_REGION": REGION,
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "AWS_EC2_METADATA_DISABLED": "true",
        "SAM_CLI_TELEMETRY": "0",
    }


def aim_at(endpoint: str) -> None:
    """Removes any real AWS account from the environment of this process and its children."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        del os.environ[name]
    os.environ.update(aws_variables(endpoint))


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


def start_emulator(state: Path) -> str:
    port = free_port()
    url = f"http://{LOOPBACK}:{port}"
    scratch = state / "tmp"
    scratch.mkdir(exist_ok=True)
    # Functions inherit the emulator's environment, so it gets nothing that Lambda would not give.
    variables = aws_variables(url) | {
        "PATH": os.environ["PATH"],
        "TMPDIR": str(scratch),
        "AUTH": "true",
        "BIND_HOST": LOOPBACK,
        "MINISTACK_HOST": LOOPBACK,
        "GATEWAY_PORT": str(port),
        "LAMBDA_EXECUTOR": "local",
        "IOT_MTLS_ENABLED": "0",
        "SFTP_ENABLED": "0",
        "SFN_WAIT_SCALE": WAIT_SCALE,
    }
    start(state, "emulator", [str(Path(sys.executable).with_name("ministack"))], variables, port)
    return url


def start(state: Path, name: str, command: list[str], env: dict[str, str], port: int) -> None:
    log = state / f"{name}.log"
    with log.open("wb") as output:
        server = subprocess.Popen(
            command,
            env=env,
            cwd=state,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    (state / f"{name}.pid").write_text(f"{server.pid} {_birth(server.pid)}")
    deadline = time.monotonic() + START_TIMEOUT_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), socket.create_connection((LOOPBACK, port), timeout=1):
            return
        time.sleep(0.1)
    raise CloudError(f"{name} did not start:\n{log.read_text()[-2000:]}")


def _birth(pid: int) -> str:
    """Tells a process from a later one with the same id. Empty once it has ended."""
    command = ["ps", "-o", "stat=,lstart=", "-p", str(pid)]
    env = {"PATH": os.environ["PATH"], "TZ": "UTC"}
    words = subprocess.run(
        command, capture_output=True, text=True, env=env, check=False
    ).stdout.split()
    return "" if not words or words[0].startswith("Z") else " ".join(words[1:])


def running(state: Path, name: str = "*") -> list[int]:
    """The ids of the servers that were started for this folder and still run."""
    entries = [path.read_text().partition(" ") for path in state.glob(f"{name}.pid")]
    return [int(pid) for pid, _, birth in entries if birth and _birth(int(pid)) == birth]


def stop(state: Path, name: str = "*") -> None:
    """Each server leads a process group, which holds the functions that it started."""
    groups = running(state, name)
    for ending in (signal.SIGTERM, signal.SIGKILL):
        for group in groups:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(group, ending)
        deadline = time.monotonic() + STOP_TIMEOUT_SECONDS
        while running(state, name) and time.monotonic() < deadline:
            time.sleep(0.1)
