"""Each function takes its sample event. The intake's is used in test_faults."""

import json
import unittest

from client import wait_for
from cloud import shared
from emulator.stack import ROOT

LANES = ["container", "manifest", "digest", "placement", "indexing", "reply", "job", "griffin"]


def sample(name):
    return json.loads((ROOT / "events" / f"{name}.json").read_text())


class Events(unittest.TestCase):
    def test_every_function_has_a_sample(self):
        deployed = shared().functions.list_functions()["Functions"]
        names = {
            function["Environment"]["Variables"]["CHARTRIER_FUNCTION"] for function in deployed
        }
        samples = {path.stem.split("-")[0] for path in (ROOT / "events").glob("*.json")}
        self.assertEqual(names, samples)

    def test_an_unknown_run_stops(self):
        self.assertEqual(shared().invoke("advance", sample("advance"))["status"], "stop")

    def test_a_lane_goes_to_its_end(self):
        for function in LANES:
            lane = sample(function)
            self.assertEqual(shared().invoke(function, lane), lane | {"next": lane["stride"]})

    def test_the_api_tells_its_status(self):
        self.assertIn(shared().invoke("api", sample("api"))["statusCode"], (200, 204))

    def test_the_schedule_maintains_the_archive(self):
        self.assertIsNone(shared().invoke("maintenance", sample("maintenance")))

    def test_a_step_of_a_rebuild_touches_nothing_unless_the_archive_was_closed(self):
        cloud = shared()
        wait_for("calm", lambda: not cloud.executions(statusFilter="RUNNING"))
        with self.assertRaisesRegex(AssertionError, "no rebuild has closed the archive"):
            cloud.invoke("rebuild", sample("rebuild"))

    def test_an_execution_cut_short_is_rescued_once(self):
        cloud, event = shared(), sample("maintenance-rescue")
        for _ in range(2):
            cloud.invoke("maintenance", event)
        wait_for("the rescue", lambda: not cloud.executions(statusFilter="RUNNING"))
        name = event["detail"]["name"]
        rescues = [one["status"] for one in cloud.executions() if one["name"].startswith(name)]
        self.assertEqual(rescues, ["SUCCEEDED"])
