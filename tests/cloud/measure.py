"""Prints what an ingest costs on the emulated stack: requests, memory and start-up time."""

import argparse
import collections
import http.client
import http.server
import statistics
import threading
from pathlib import Path
from urllib.parse import urlsplit

from cloud import Cloud, built
from costs import PRICES, by_kind, dollars
from emulator.stack import build_release
from packages import contents, package
from test_events import LANES, sample


class CountingProxy(http.server.ThreadingHTTPServer):
    """Stands before the search server, whose requests the functions do not count."""

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Forward)
        self.target, self.calls = urlsplit(target).netloc, []
        threading.Thread(target=self.serve_forever, daemon=True).start()


class Forward(http.server.BaseHTTPRequestHandler):
    def forward(self):
        action = urlsplit(self.path).path.rsplit("/", 1)[1]
        self.server.calls.append(f"OpenSearch:{action if action[:1] == '_' else self.command}")
        search = http.client.HTTPConnection(self.server.target)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        search.request(self.command, self.path, body, dict(self.headers))
        answer = search.getresponse()
        self.send_response(answer.status)
        if encoding := answer.getheader("Content-Encoding"):
            self.send_header("Content-Encoding", encoding)
        self.end_headers()
        self.wfile.write(answer.read())

    do_GET = do_HEAD = do_POST = do_PUT = do_DELETE = forward

    def log_message(self, *_):
        pass


def count_searches(cloud):
    proxy = CountingProxy(cloud["SEARCH_URL"])
    for function in cloud.functions.list_functions()["Functions"]:
        variables = function["Environment"]["Variables"]
        variables["CHARTRIER_SEARCH_URL"] = f"http://127.0.0.1:{proxy.server_address[1]}"
        cloud.configure(variables["CHARTRIER_FUNCTION"], Environment={"Variables": variables})
    return proxy


def measure(cloud, proxy, name, objects):
    """The requests of one ingest, and the line that each of its invocations logged."""
    earlier = cloud.logs()
    proxy.calls.clear()
    news = cloud.ingest(name, package("mesure", contents("mesure", objects)))
    assert news["outcome"] in ("OK", "WARNING"), news
    lines = [line for line in cloud.logs() if line["message"] == "invoked" and line not in earlier]
    lines = [line for line in lines if line["function"] != "maintenance"]
    usage = collections.Counter(proxy.calls)
    for line in lines:
        usage.update(line["usage"] | {"Lambda:Invoke": 1})
    steps = [event for event in cloud.history(news["operation"]) if "Entered" in event["type"]]
    # The emulator's history leaves out the three states of each lane.
    lanes = [line for line in lines if line["function"] in LANES]
    # The upload's event is sent, received and deleted by AWS itself.
    usage.update({"StepFunctions:Transitions": len(steps) + 3 * len(lanes), "SQS:Arrival": 3})
    return usage, lines


def print_table(head, rows):
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def print_requests(one, many, objects):
    further = {kind: (many[kind] - one[kind]) * 1000 / (objects - 1) for kind in one | many}
    rows = [
        [kind, f"{one[kind]:.0f}", f"{further[kind]:.0f}", f"{PRICES.get(kind, 0) * 1e6:g}"]
        for kind in sorted(further)
    ]
    rows.append(["Dollars", f"{dollars(one):.5f}", f"{dollars(further):.5f}", ""])
    print_table(["", "A package of one object", "Each further 1,000", "$ a million"], rows)


def print_functions(lines, ingest):
    rows = []
    for function in dict.fromkeys(line["function"] for line in lines):
        own = [line for line in lines if line["function"] == function]
        starts = [line["milliseconds"] for line in own if line["message"] == "started"]
        peak = max(line["peakMemoryKiB"] for line in own) // 1024
        calls = [line for line in ingest if line["function"] == function]
        requests = sum(
            n for one in calls for name, n in one["usage"].items() if "Units" not in name
        )
        rows.append([function, len(calls), f"{requests:g}", peak, round(statistics.median(starts))])
    print_table(["Function", "Invocations", "AWS requests", "Peak MiB", "Start-up ms"], rows)


def exercise_the_others(cloud):
    """So that each function has met the large package."""
    cloud.api.units("mesure")
    cloud.run("seal")
    cloud.invoke("maintenance", sample("maintenance"))
    cloud.rebuild()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--objects", type=int, default=2000)
    parser.add_argument("--detail", action="store_true", help="also prints each invocation")
    parser.add_argument("--release", action="store_true", help="measures a `sam build`")
    arguments = parser.parse_args()
    binary = build_release() if arguments.release else Path(built("chartrier-functions"))
    print(f"The functions' binary weighs {binary.stat().st_size / 2**20:.1f} MiB.\n")
    cloud = Cloud(binary)
    proxy = count_searches(cloud)
    measure(cloud, proxy, "first.zip", 1)
    one, few_lines = measure(cloud, proxy, "one.zip", 1)
    many, lines = measure(cloud, proxy, "many.zip", arguments.objects)
    if arguments.detail:
        for line in few_lines + lines:
            print(line["function"], round(line["milliseconds"]), "ms", line["usage"])
    print_requests(by_kind(one), by_kind(many), arguments.objects)
    exercise_the_others(cloud)
    print_functions([line for line in cloud.logs() if "peakMemoryKiB" in line], lines)
    upkeep = [line for line in cloud.logs() if line.get("function") == "maintenance"]
    print(f"One run of the schedule: ${dollars(by_kind(upkeep[-1]['usage'])):.7f}")


if __name__ == "__main__":
    main()
