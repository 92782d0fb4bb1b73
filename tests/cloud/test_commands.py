"""`chartrier --url` against the stack: large files, and the jobs that the state machine drives."""

import json
import os
import unittest
import zipfile
from concurrent.futures import ThreadPoolExecutor

from client import wait_for
from cloud import REPLICAS, shared
from laptop import scratch
from packages import DESTROYABLE, RULES, contents, package
from test_ingest import ACCEPTED


class Commands(unittest.TestCase):
    def setUp(self):
        self.cloud, self.folder = shared(), scratch(self)

    def ingest(self, body):
        (self.folder / "package.zip").write_bytes(body)
        ingested = json.loads(self.cloud.run("--json", "ingest", self.folder / "package.zip"))
        self.assertIn(ingested["outcome"], ACCEPTED)
        return ingested["operation"]

    def test_more_than_the_gateway_carries_is_sent_in_parts_fetched_and_exported(self):
        cloud, large = self.cloud, b"%PDF-1.4\n" + os.urandom(17 << 20) + b"\n%%EOF"
        with cloud.antivirus.stalled() as scanning, ThreadPoolExecutor() as pool:
            ingesting = pool.submit(self.ingest, package("atlas", [large]))
            wait_for("the scan", lambda: scanning.is_set() or ingesting.done())
            uploads = cloud.versions("STAGING", "uploads/")
            cloud.antivirus.answering.set()
        operation = ingesting.result()
        self.assertEqual([upload["ETag"][-3:] for upload in uploads], ['-2"'])
        self.assertEqual(cloud.keys("STAGING", "uploads/"), [])

        [unit] = [unit for unit in cloud.api.units("atlas") if "#object" in unit]
        cloud.run("get", unit["#id"], "-o", self.folder / "back")
        self.assertTrue((self.folder / "back").read_bytes() == large)

        cloud.run("export", "--ingest", operation, "-o", self.folder / "dip.zip")
        with zipfile.ZipFile(self.folder / "dip.zip") as export:
            self.assertTrue(large in map(export.read, export.namelist()))
        self.assertEqual(cloud.keys("STAGING", "exports/"), [])

    def test_units_are_updated_moved_and_at_last_eliminated_from_every_locked_copy(self):
        cloud, folder = self.cloud, self.folder
        cloud.add_records("rules", RULES.splitlines()[1:], folder)
        files = contents("ephemere", 2)
        operation = self.ingest(package("ephemere", files, management=DESTROYABLE))
        first, second = (unit["#id"] for unit in cloud.api.units("ephemere") if "#object" in unit)

        cloud.run("update", first, "--set", "Title=Billet ephemere")
        self.assertEqual([unit["#id"] for unit in cloud.api.units("billet")], [first])
        request = {
            "$query": [{"$eq": {"#opi": operation}}],
            "$action": [{"$set": {"Description": "Revu"}}],
        }
        (folder / "update.json").write_text(json.dumps(request))
        cloud.run("update", "--request", folder / "update.json")
        cloud.run("reclassify", second, "--attach", first)
        units = {unit["#id"]: unit for unit in cloud.api.units("ephemere")}
        self.assertEqual([unit["Description"] for unit in units.values()], ["Revu"] * 3)
        self.assertIn(first, units[second]["#unitups"])

        cloud.run("eliminate", "--ingest", operation, "--yes")
        self.assertEqual(cloud.api.units("ephemere"), [])
        for bucket in ["STORE", *REPLICAS]:
            self.assertEqual(cloud.keys(bucket, f"tenants/0/objects/{operation}"), [])
            batches = [one for one in cloud.versions(bucket) if one["Key"].endswith(".jsonl")]
            self.assertTrue(any(operation in one["Key"] for one in batches))
            for one in batches:
                body = cloud.read(bucket, one["Key"], VersionId=one["VersionId"])
                self.assertNotIn(b"Billet ephemere", body, one["Key"])
                self.assertNotIn(b"Dossier ephemere", body, one["Key"])
