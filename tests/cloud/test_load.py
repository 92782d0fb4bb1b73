"""More uploads at once than may run. CHARTRIER_TEST_UPLOADS sets their number."""

import itertools
import os
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from client import TIMEOUT_SECONDS, wait_for
from cloud import MAX_INGESTS, shared
from packages import contents, package
from test_events import sample

UPLOADS = int(os.environ.get("CHARTRIER_TEST_UPLOADS", "8"))


class Load(unittest.TestCase):
    def test_uploads_beyond_the_limit_wait_and_all_end_well_while_the_api_answers(self):
        cloud, names = shared(), [f"crowd-{number}.zip" for number in range(UPLOADS)]
        body = package("foule", contents("foule", 1))
        wait_for("calm", lambda: not cloud.executions(statusFilter="RUNNING"))

        def waiting():
            return sum(item["pk"]["S"] == "queue/ingests" for item in cloud.items())

        with cloud.antivirus.stalled() as scanning, ThreadPoolExecutor(8) as pool:
            list(pool.map(cloud.upload, names, itertools.repeat(body)))
            self.assertTrue(scanning.wait(TIMEOUT_SECONDS))
            wait_for("the queue to fill", lambda: waiting() == UPLOADS - MAX_INGESTS)
            # Another kind of job does not wait behind them.
            cloud.run("seal")
            # After the seal, as it would start a rival one if that were due.
            cloud.invoke("maintenance", sample("maintenance"))
            running = cloud.executions(statusFilter="RUNNING")
            self.assertEqual(len(cloud.ingests_among(running)), MAX_INGESTS)

        ended, deadline = {}, time.monotonic() + TIMEOUT_SECONDS + 5 * UPLOADS
        while len(ended) < UPLOADS:
            self.assertLess(time.monotonic(), deadline, f"only {len(ended)} ingests have ended")
            self.assertEqual(len(cloud.api.units("foule")) % 2, 0, "half an ingest is visible")
            cloud.announced("")
            ended = {news["name"]: news for news in cloud.news if news["name"] in names}
            time.sleep(1)
        cloud.finished(names[0])
        self.assertEqual({news["outcome"] for news in ended.values()}, {"OK"})
        self.assertEqual((len(cloud.api.units("foule")), waiting()), (2 * UPLOADS, 0))
