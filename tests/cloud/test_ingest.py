"""From an upload to the inbox to the reply in the outbox."""

import json
import re
import unittest
import zlib

from client import OPENER
from cloud import REPLICAS, shared
from laptop import Laptop
from packages import contents, package

ACCEPTED = ("OK", "WARNING")


def without_ids_and_times(text):
    text = re.sub(r"\b[a-z2-7]{28}([a-z2-7]{8})\b", r"ID-\1", text)
    # The id of the caller's context. IAM admits an upload to the inbox, so it has none.
    text = re.sub(r'"agIdApp": [^,]+', '"agIdApp": ID', text)
    return re.sub(r"\d{4}-\d\d-\d\dT[\d:.]+Z?", "TIME", text)


class Ingest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.cloud = shared()

    def test_an_upload_ends_in_the_store_the_table_the_index_and_the_outbox(self):
        cloud, files = self.cloud, contents("cadastre", 3)
        for name in ["plain.zip", "versement d'été 1+1 à 100%.zip"]:
            news = cloud.ingest(name, package("cadastre", files))
            operation = news["operation"]
            self.assertIn(news["outcome"], ACCEPTED, cloud.reply(news))
            self.assertEqual(news["reply"]["key"], f"0/{name}.{operation}.xml")
            self.assertEqual(cloud.reply(news), cloud.api.reply(operation))
            self.assertEqual([cloud.read("STORE", key) for key in cloud.objects(operation)], files)
            [item] = [one for one in cloud.items() if one["pk"]["S"] == f"0/operations/{operation}"]
            self.assertIn(b"ATR_NOTIFICATION", zlib.decompress(item["packed"]["B"]))
            found = [unit for unit in cloud.api.units("cadastre") if unit["#opi"] == operation]
            self.assertEqual(len(found), 4)
            self.assertEqual(cloud.keys("INBOX", f"0/{name}"), [])
            self.assertEqual(cloud.keys("STAGING", f"work/0/{operation}"), [])
            logged = {
                line.get("function") for line in cloud.logs() if line.get("operation") == operation
            }
            self.assertLessEqual({"advance", "container", "digest", "reply"}, logged)

    def test_a_held_package_waits_for_its_request_and_none_is_ingested_twice(self):
        cloud, body = self.cloud, package("attente", contents("attente", 1))

        def start(path):
            headers = {"Content-Type": "application/json", "X-Filename": path}
            request = json.dumps({"path": path}).encode()
            return cloud.api.send("POST", "/ingest-external/v1/ingests", request, headers).status

        cloud.write("INBOX", "held/0/held.zip", body)
        with cloud.antivirus.stalled():
            cloud.upload("dropped.zip", body)
            self.assertEqual([start("dropped.zip"), start("held.zip")], [404, 202])
        for name in ["dropped.zip", "held.zip"]:
            self.assertIn(cloud.finished(name)["outcome"], ACCEPTED)
        self.assertEqual((cloud.api.count("attente"), cloud.keys("INBOX", "held/")), (4, []))

    def test_logbook_and_reply_equal_those_of_the_local_mode(self):
        for name, wrong in [("twin.zip", False), ("wrong-twin.zip", True)]:
            body = package("jumeau", contents("jumeau", 3), wrong_digest=wrong)
            laptop = Laptop(self)
            operation = laptop.ingest(name, body, status=int(wrong))
            here = self.enterContext(laptop.serving()), operation
            there = self.cloud.api, self.cloud.ingest(name, body)["operation"]
            logbooks = [json.dumps(api.logbook(id), indent=1) for api, id in (here, there)]
            replies = [api.reply(id).replace("><", ">\n<") for api, id in (here, there)]
            self.assertIn("CHECK_DIGEST.KO" if wrong else "CHECK_DIGEST.OK", logbooks[0])
            self.assertEqual(*map(without_ids_and_times, logbooks))
            self.assertEqual(*map(without_ids_and_times, replies))

    def test_a_wrong_digest_leaves_only_the_logbook_and_the_reply(self):
        cloud = self.cloud
        news = cloud.ingest("wrong.zip", package("faux", contents("faux", 3), wrong_digest=True))
        self.assertEqual(news["outcome"], "KO")
        self.assertIn("CHECK_DIGEST.KO", cloud.reply(news))
        assert_rolled_back(self, news["operation"])


def assert_rolled_back(test, operation):
    """Looks past the API, which hides what is not committed anyway."""
    cloud, stem = shared(), operation[:28]
    for bucket in ["STORE", *REPLICAS]:
        kept = {key.rsplit("/", 1)[1] for key in cloud.keys(bucket) if stem in key}
        test.assertEqual(kept - {"manifest.xml"}, {"logbook.json", "reply.xml"})
    test.assertEqual([key for key in cloud.keys("STAGING") if stem in key], [])
    keys = [item["pk"]["S"] + item["sk"]["S"] for item in cloud.items()]
    # The rows under `proof` queue the logbook for its seal and its audit.
    kept = [key for key in keys if stem in key and not key.startswith("proof/")]
    test.assertEqual(kept, [f"0/operations/{operation}/"])
    hits = json.load(OPENER.open(cloud["SEARCH_URL"] + "/_search?size=10000&_source=false"))["hits"]
    test.assertLess(len(hits["hits"]), 10000)
    ids = [hit["_id"] for hit in hits["hits"] if stem in hit["_id"]]
    test.assertEqual([found[-36:] for found in ids], [operation])
