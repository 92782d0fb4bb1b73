"""The emulated stack that the tests share, and ways to look into it."""

import atexit
import contextlib
import functools
import json
import os
import shlex
import signal
import subprocess
import tempfile
from pathlib import Path

import boto3
from antivirus import Antivirus
from client import Client, wait_for
from emulator import servers
from emulator.stack import ROOT, STACK, set_variables

REPLICAS = ["replica-near", "replica-far"]
SCHEME_BUCKET = "schemes"
MAX_INGESTS = 3


def built(name, tests=False):
    """The path of a binary that `tests/cloud/run` built, or of a package's tests."""
    for line in Path(os.environ["CHARTRIER_BUILT"]).read_text().splitlines():
        artifact = json.loads(line)
        if artifact.get("executable") and artifact["profile"]["test"] == tests:
            folder = Path(artifact["manifest_path"]).parent.name
            if name == (folder if tests else artifact["target"]["name"]):
                return artifact["executable"]
    raise AssertionError(f"{name} was not built")


def chartrier(*words, variables, status=0):
    env = {name: value for name, value in os.environ.items() if not name.startswith("CHARTRIER_")}
    env |= {"LANG": "en_GB.UTF-8", "LC_ALL": "en_GB.UTF-8"} | variables
    result = subprocess.run([built("chartrier"), *words], env=env, capture_output=True, text=True)
    assert result.returncode == status, (words, result.returncode, result.stdout, result.stderr)
    return result.stdout


class Cloud:
    def __init__(self, binary, **parameters):
        self.antivirus = Antivirus()
        self.state = Path(tempfile.mkdtemp(prefix="chartrier-cloud-"))
        self.variables = self.start(binary, parameters)
        servers.aim_at(self.variables["AWS_ENDPOINT_URL"])
        self.s3, self.sqs = boto3.client("s3"), boto3.client("sqs")
        self.functions, self.machines = boto3.client("lambda"), boto3.client("stepfunctions")
        self.api = Client(self["URL"], self["TOKEN"])
        self.news = []

    def __getitem__(self, name):
        return self.variables[f"CHARTRIER_{name}"]

    def start(self, binary, parameters):
        # Whatever endpoint the shell names, the tests start their own.
        env = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")}
        command = [ROOT / "infra/local-cloud", "--state", self.state]
        self.stop = functools.partial(subprocess.run, [*command, "down"], env=env)
        atexit.register(self.stop)
        command += ["--binary", binary]
        for name, value in (parameters | {"ClamdAddress": self.antivirus.address}).items():
            command += ["--parameter", f"{name}={value}"]
        subprocess.run([*command, "up"], env=env, stdout=subprocess.DEVNULL, check=True)
        words = shlex.split((self.state / "env").read_text())
        return dict(word.split("=", 1) for word in words if word != "export")

    def upload(self, name, package):
        self.s3.put_object(Bucket=self["INBOX_BUCKET"], Key=f"0/{name}", Body=package)

    def take_messages(self, queue):
        answer = self.sqs.receive_message(QueueUrl=self[queue], MaxNumberOfMessages=10)
        for message in answer.get("Messages", []):
            self.sqs.delete_message(QueueUrl=self[queue], ReceiptHandle=message["ReceiptHandle"])
        return [message["Body"] for message in answer.get("Messages", [])]

    def announced(self, name):
        self.news += map(json.loads, self.take_messages("FINISHED_QUEUE"))
        return [news for news in self.news if news["name"] == name]

    def finished(self, name):
        """The notification for this package's ingest, once no execution is running."""
        news = wait_for(f"the end of {name}", lambda: self.announced(name))[0]
        wait_for("the end of the executions", lambda: not self.executions(statusFilter="RUNNING"))
        return news

    def ingest(self, name, package):
        self.upload(name, package)
        return self.finished(name)

    def executions(self, **only):
        machine = self["STATE_MACHINE"]
        return self.machines.list_executions(stateMachineArn=machine, **only)["executions"]

    def ingests_among(self, executions):
        """Leaves out the extractions of text, which start by themselves."""
        logbooks = (self.api.logbook(one["name"].split("-")[1]) for one in executions)
        pairs = zip(executions, logbooks, strict=True)
        return [one for one, logbook in pairs if logbook["evTypeProc"] == "INGEST"]

    def rebuild(self, meanwhile=lambda: None):
        started = self.machines.start_execution(stateMachineArn=self["REBUILD_MACHINE"])

        def ended():
            meanwhile()
            execution = self.machines.describe_execution(executionArn=started["executionArn"])
            return execution["status"] != "RUNNING" and execution

        execution = wait_for("the rebuild", ended)
        assert execution["status"] == "SUCCEEDED", execution
        assert json.loads(execution["output"])["problems"] == [], execution

    def history(self, operation):
        [execution] = [one for one in self.executions() if operation in one["name"]]
        pages = self.machines.get_paginator("get_execution_history")
        return list(pages.paginate(executionArn=execution["executionArn"]).search("events"))

    def bucket(self, name):
        return name if name in REPLICAS else self[f"{name}_BUCKET"]

    def versions(self, bucket, prefix=""):
        pages = self.s3.get_paginator("list_object_versions")
        pages = pages.paginate(Bucket=self.bucket(bucket), Prefix=prefix)
        return [version for version in pages.search("[Versions, DeleteMarkers][]") if version]

    def keys(self, bucket, prefix=""):
        """With a key for each of its versions and delete markers."""
        return [version["Key"] for version in self.versions(bucket, prefix)]

    def read(self, bucket, key, **version):
        return self.s3.get_object(Bucket=self.bucket(bucket), Key=key, **version)["Body"].read()

    def write(self, bucket, key, body):
        self.s3.put_object(Bucket=self.bucket(bucket), Key=key, Body=body)

    def erase(self, bucket, prefix=""):
        for version in self.versions(bucket, prefix):
            self.s3.delete_object(
                Bucket=self.bucket(bucket),
                Key=version["Key"],
                VersionId=version["VersionId"],
                BypassGovernanceRetention=True,
            )

    def lock(self, bucket):
        rule = {"DefaultRetention": {"Mode": "GOVERNANCE", "Days": 1}}
        self.s3.put_object_lock_configuration(
            Bucket=self.bucket(bucket),
            ObjectLockConfiguration={"ObjectLockEnabled": "Enabled", "Rule": rule},
        )

    def run(self, *words, status=0):
        """What `chartrier --url` prints."""
        variables = {"CHARTRIER_TOKEN": self["TOKEN"]}
        return chartrier("--url", self["URL"], *words, variables=variables, status=status)

    def add_records(self, kind, rows, folder):
        """An import replaces all, and other tests have left records that are in use."""
        path = folder / f"{kind}.csv"
        self.run("list", kind, "--export", path)
        with path.open("a") as table:
            table.writelines(f"{row}\n" for row in rows)
        self.run("import", kind, path)

    def objects(self, operation):
        return self.keys("STORE", f"tenants/0/objects/{operation}/")

    def reply(self, news):
        assert news["reply"]["bucket"] == self["OUTBOX_BUCKET"]
        return self.read("OUTBOX", news["reply"]["key"]).decode()

    def items(self):
        pages = boto3.client("dynamodb").get_paginator("scan").paginate(TableName=self["TABLE"])
        return list(pages.search("Items"))

    def logs(self):
        pages = boto3.client("logs").get_paginator("filter_log_events")
        texts = pages.paginate(logGroupName=self["LOG_GROUP"]).search("events[].message")
        return [json.loads(line) for text in texts for line in text.splitlines() if line[:1] == "{"]

    def invoke(self, function, event):
        name = f"{STACK}-{function}"
        answer = self.functions.invoke(FunctionName=name, Payload=json.dumps(event))
        payload = json.loads(answer["Payload"].read() or "null")
        assert "FunctionError" not in answer, payload
        return payload

    def configure(self, function, **settings):
        name = f"{STACK}-{function}"
        self.functions.update_function_configuration(FunctionName=name, **settings)
        waiter = self.functions.get_waiter("function_updated_v2")
        waiter.wait(FunctionName=name, WaiterConfig={"Delay": 1})

    @contextlib.contextmanager
    def setting(self, functions, **variables):
        """Gives functions other values of their CHARTRIER_ variables, for a while."""
        variables = {f"CHARTRIER_{name}": value for name, value in variables.items()}
        with contextlib.ExitStack() as restore:
            for function in functions:
                now = self.functions.get_function_configuration(FunctionName=f"{STACK}-{function}")
                restore.callback(set_variables, function, now["Environment"]["Variables"])
                set_variables(function, variables)
            yield

    def kill(self, function):
        """Kills this stack's processes of one function. Returns how many there were."""
        groups, killed = servers.running(self.state), 0
        listing = subprocess.check_output(["ps", "-A", "-o", "pid=,pgid="], text=True)
        for pid, group in (map(int, line.split()) for line in listing.splitlines()):
            if group in groups and function == function_of(pid):
                os.kill(pid, signal.SIGKILL)
                killed += 1
        return killed


def function_of(pid):
    try:
        variables = Path(f"/proc/{pid}/environ").read_text().split("\0")
    except OSError:
        return None
    return dict(pair.split("=", 1) for pair in variables if pair).get("CHARTRIER_FUNCTION")


@functools.cache
def shared():
    """A stack with every option that the emulator can run."""
    cloud = Cloud(
        built("chartrier-functions"),
        MaxIngests=MAX_INGESTS,
        SearchShards=2,
        ReplicaBucketArns=",".join(f"arn:aws:s3:::{name}" for name in REPLICAS),
        ObjectLockDays=1,
        SchemeBucket=SCHEME_BUCKET,
    )
    # The emulator ignores the lock in a template.
    cloud.lock("STORE")
    cloud.lock(REPLICAS[0])
    return cloud
