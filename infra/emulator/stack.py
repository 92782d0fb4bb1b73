"""Deploys template.yaml, with a build of the functions, to an emulator."""

import json
import os
import re
import secrets
import subprocess
import sys
import zipfile
from pathlib import Path

import boto3

from .servers import LOOPBACK, CloudError

ROOT = Path(__file__).resolve().parents[2]
STACK = "chartrier"
BINARY = "chartrier-functions"
EXECUTABLE_FILE = 0o100755


def sam() -> str:
    return str(Path(os.environ["CHARTRIER_TOOLS"], "sam", "bin", "sam"))


def build() -> Path:
    command = ["cargo", "build", "--package", BINARY, "--message-format=json-render-diagnostics"]
    result = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    built = [json.loads(line).get("executable") for line in result.stdout.splitlines()]
    if result.returncode != 0:
        raise CloudError("the functions do not build")
    return Path(next(path for path in built if path))


def build_release() -> Path:
    """Needs cargo-lambda and Zig, which `tools.sh` installs when it is asked to."""
    tools, target = Path(os.environ["CHARTRIER_TOOLS"], "lambda", "bin"), ROOT / "target"
    env = {"CARGO_TARGET_DIR": str(target), "SAM_CLI_TELEMETRY": "0"} | dict(os.environ)
    env["PATH"] = f"{tools}{os.pathsep}{env['PATH']}"
    command = [sam(), "build", "ApiFunction", "--beta-features", "--build-dir", str(target / "sam")]
    if subprocess.run(command, cwd=ROOT, env=env, stdout=sys.stderr, check=False).returncode != 0:
        raise CloudError("sam build failed")
    return target / "sam" / "ApiFunction" / "bootstrap"


def _package(binary: Path, state: Path) -> Path:
    """Stands for `sam build`: the same template, pointed at code that is already built."""
    code = state / "functions.zip"
    entry = zipfile.ZipInfo("bootstrap")
    entry.external_attr = EXECUTABLE_FILE << 16
    with zipfile.ZipFile(code, "w") as archive:
        archive.writestr(entry, binary.read_bytes(), zipfile.ZIP_DEFLATED, compresslevel=1)
    text = (ROOT / "template.yaml").read_text()
    text = text.replace("CodeUri: functions", f"CodeUri: {json.dumps(str(code))}")
    text = re.sub(r"(?<=: )infra/\S+", lambda path: json.dumps(str(ROOT / path[0])), text)
    template = state / "template.yaml"
    template.write_text(text)
    return template


def deploy(binary: Path, state: Path, parameters: dict[str, str]) -> None:
    overrides = state / "parameters.yaml"
    # sam drops a backslash that comes before a space or a quote.
    escaped = {name: re.sub(r"\\(?=[ '\"])", r"\\\\", text) for name, text in parameters.items()}
    overrides.write_text(json.dumps(escaped, ensure_ascii=False), encoding="utf-8")
    command = [sam(), "deploy", "--stack-name", STACK, "--resolve-s3", "--no-confirm-changeset"]
    command += ["--template-file", str(_package(binary, state)), "--no-progressbar"]
    command += [
        "--capabilities",
        "CAPABILITY_IAM",
        "--parameter-overrides",
        "file://parameters.yaml",
    ]
    env = os.environ | {"SAM_CLI_POLL_DELAY": "0.5"}
    result = subprocess.run(
        command, cwd=state, env=env, capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        raise CloudError(f"sam deploy failed:\n{result.stdout[-4000:]}{result.stderr[-4000:]}")


def make_replicas(arns: str) -> None:
    """The template takes buckets that exist."""
    for arn in filter(None, arns.split(",")):
        boto3.client("s3").create_bucket(
            Bucket=arn.rpartition(":")[2], ObjectLockEnabledForBucket=True
        )


def set_variables(function: str, variables: dict[str, str]) -> None:
    functions, name = boto3.client("lambda"), f"{STACK}-{function}"
    earlier = functions.get_function_configuration(FunctionName=name)["Environment"]["Variables"]
    functions.update_function_configuration(
        FunctionName=name, Environment={"Variables": earlier | variables}
    )
    functions.get_waiter("function_updated_v2").wait(FunctionName=name, WaiterConfig={"Delay": 1})


def open_up(endpoint: str) -> dict[str, str]:
    """Sets a token. Returns the outputs as variables, such as `CHARTRIER_STORE_BUCKET`."""
    stack = boto3.client("cloudformation").describe_stacks(StackName=STACK)["Stacks"][0]
    outputs = {output["OutputKey"]: output["OutputValue"] for output in stack["Outputs"]}
    # The emulator's generated secrets hold punctuation, which the template rules out.
    token = secrets.token_hex(24)
    boto3.client("secretsmanager").put_secret_value(
        SecretId=outputs["TokenSecret"], SecretString=token
    )
    variables = {
        "CHARTRIER" + re.sub("([A-Z])", r"_\1", name).upper(): value
        for name, value in outputs.items()
    }
    # As on AWS, the API's host is not S3's, so that clients drop their token when redirected.
    api_host = endpoint.replace(LOOPBACK, "localhost")
    url = f"{api_host}/_aws/execute-api/{outputs['ApiId']}/$default"
    set_variables("api", {"CHARTRIER_PUBLIC_URL": url})
    return variables | {"CHARTRIER_URL": url, "CHARTRIER_TOKEN": token}
