"""Runs Chartrier's AWS stack on this machine, on an emulator, with IAM enforced.

With AWS_ENDPOINT_URL set, `up` deploys to that LocalStack-style endpoint instead of starting one.
"""

import argparse
import os
import shlex
import shutil
import sys
from pathlib import Path

from . import search, servers, stack
from .servers import CloudError

# Marks a folder as ours, and so as one that `down` may remove.
MARK = ".local-cloud"

USAGE = """The stack is up. To use it:

    source {env}
    aws s3 cp package.zip "s3://$CHARTRIER_INBOX_BUCKET/0/"
    aws s3 ls --recursive "s3://$CHARTRIER_OUTBOX_BUCKET"
    chartrier --url "$CHARTRIER_URL" search WORD

The pages are at {url}/ and the token is in that file.

Its data lasts as long as it runs. To stop it and drop the data:

    infra/local-cloud down --state {state}"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="infra/local-cloud", description=__doc__)
    parser.add_argument("action", choices=["up", "down"])
    parser.add_argument(
        "--state",
        type=Path,
        default=stack.ROOT / "target" / "local-cloud",
        help="the folder of this stack's logs and `env` file (default: target/local-cloud)",
    )
    parser.add_argument("--config", type=Path, help="the archive's configuration, in TOML")
    parser.add_argument(
        "--binary", type=Path, help="a built chartrier-functions (default: build it)"
    )
    parser.add_argument(
        "--release", action="store_true", help="builds the functions with `sam build`, as for AWS"
    )
    parser.add_argument(
        "--parameter",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of template.yaml; SearchUrl replaces the local OpenSearch",
    )
    return parser.parse_args()


def template_parameters(arguments: argparse.Namespace) -> dict[str, str]:
    parameters = {}
    for pair in arguments.parameter:
        name, equals, value = pair.partition("=")
        if not equals:
            raise CloudError(f"--parameter takes NAME=VALUE, not {pair!r}")
        parameters[name] = value
    if arguments.config:
        try:
            parameters["Configuration"] = arguments.config.read_text(encoding="utf-8-sig")
        except UnicodeError as error:
            raise CloudError(f"{arguments.config} is not UTF-8: {error}") from error
    return parameters


def up(state: Path, binary: Path | None, parameters: dict[str, str]) -> None:
    if (state / MARK).exists() and servers.running(state):
        raise CloudError(f"a stack is already up in {state}; stop it, or choose another --state")
    down(state)
    binary = binary or stack.build()
    state.mkdir(parents=True, exist_ok=True, mode=0o700)
    (state / MARK).touch()
    try:
        endpoint = os.environ.get("AWS_ENDPOINT_URL") or servers.start_emulator(state)
        servers.aim_at(endpoint)
        search_url = parameters.get("SearchUrl") or search.start_any(state)
        stack.make_replicas(parameters.get("ReplicaBucketArns", ""))
        stack.deploy(binary, state, parameters | {"SearchUrl": search_url})
        variables = servers.aws_variables(endpoint) | stack.open_up(endpoint)
    except BaseException:
        servers.stop(state)
        raise
    lines = [f"export {name}={shlex.quote(value)}\n" for name, value in variables.items()]
    (state / "env").write_text("".join(lines))
    env, url = shlex.quote(str(state / "env")), variables["CHARTRIER_URL"]
    print(USAGE.format(env=env, state=shlex.quote(str(state)), url=url))


def down(state: Path) -> None:
    if (state / MARK).exists():
        servers.stop(state)
        shutil.rmtree(state)
    elif state.exists() and any(state.iterdir()):
        raise CloudError(f"{state} holds files that are not a stack's; choose another --state")


def main() -> None:
    arguments = parse_arguments()
    try:
        if arguments.action == "up":
            parameters = template_parameters(arguments)
            binary = arguments.binary or (stack.build_release() if arguments.release else None)
            up(arguments.state.resolve(), binary, parameters)
        else:
            down(arguments.state.resolve())
    except (CloudError, OSError) as error:
        sys.exit(f"local-cloud: {error}")


main()
