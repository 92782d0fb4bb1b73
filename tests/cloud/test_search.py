"""The stack on three OpenSearch nodes, one of which dies during an ingest."""

import os
import signal
import time
import unittest
from unittest import mock

from client import TIMEOUT_SECONDS
from cloud import Cloud, built
from emulator import search, servers
from laptop import scratch
from packages import contents, package
from test_ingest import ACCEPTED

OBJECTS = 600


class Cluster(unittest.TestCase):
    def test_a_node_that_dies_during_an_ingest_loses_nothing_and_shows_no_half(self):
        state = scratch(self)
        if (missing := search.missing_tools()) and "CI" not in os.environ:
            self.skipTest(f"not installed: {', '.join(missing)}")
        self.addCleanup(servers.stop, state)
        urls = search.start_cluster(state, nodes=3)
        # A stack of its own, which points the environment at its emulator.
        self.enterContext(mock.patch.dict(os.environ))
        cloud = Cloud(built("chartrier-functions"), SearchUrl=urls[0], SearchShards=3)
        self.addCleanup(cloud.stop)
        cloud.ingest("before.zip", package("veille", contents("veille", 20)))
        search.wait_until_green(urls[0], nodes=3)

        def copies():
            return search.ask(f"{urls[0]}/_cat/shards/chartrier-units?format=json")

        def writes():
            stats = search.ask(f"{urls[0]}/chartrier-units/_stats/indexing")
            return stats["_all"]["primaries"]["indexing"]["index_total"]

        def visible():
            return cloud.api.count("panne")

        primaries = {copy["node"] for copy in copies() if copy["prirep"] == "p"}
        [victim] = servers.running(state, max(primaries - {"search-0"}))
        before, deadline = writes(), time.monotonic() + TIMEOUT_SECONDS
        cloud.upload("outage.zip", package("panne", contents("panne", OBJECTS)))
        while writes() == before:
            self.assertLess(time.monotonic(), deadline, "nothing was indexed")
            time.sleep(0.05)
        os.kill(victim, signal.SIGKILL)
        self.assertEqual(cloud.announced("outage.zip"), [], "the node died too late")

        seen = set()
        while not cloud.announced("outage.zip"):
            self.assertLess(time.monotonic(), deadline, "the ingest did not end")
            seen.add(visible())
            time.sleep(0.2)
        self.assertIn(cloud.finished("outage.zip")["outcome"], ACCEPTED)
        self.assertLessEqual(seen, {None, 0, OBJECTS + 1})
        self.assertEqual((visible(), cloud.api.count("veille")), (OBJECTS + 1, 21))
        self.assertEqual(search.ask(f"{urls[0]}/_cluster/health")["number_of_nodes"], 2)
