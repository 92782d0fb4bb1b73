"""A package of many objects. It comes late, as it slows whatever then reads the whole archive."""

import gzip
import json
import unittest

from client import title_query
from cloud import shared
from packages import contents, package
from test_ingest import ACCEPTED

FANNED_OUT = ["digest", "placement", "indexing"]


class Scale(unittest.TestCase):
    def test_5000_objects_fan_out_and_a_large_answer_is_cut_compressed_or_redirected(self):
        cloud = shared()
        body = package("registre", contents("registre", 5000), description="-" * 600)
        # The replicas would take the emulator most of the time.
        with cloud.setting(["placement"], REPLICAS=""):
            news = cloud.ingest("large.zip", body)
        self.assertIn(news["outcome"], ACCEPTED)
        self.assertEqual(len(cloud.objects(news["operation"])), 5000)
        lines = [line for line in cloud.logs() if line.get("operation") == news["operation"]]
        for function in FANNED_OUT:
            self.assertGreaterEqual(sum(line.get("function") == function for line in lines), 5)
        self.check_early_pages()

        query = title_query("registre") | {"$filter": {"$limit": 10_000}}
        response = cloud.api.ask("/units", query, **{"Accept-Encoding": "gzip"})
        self.assertNotIn(cloud["STAGING_BUCKET"], response.url)
        self.assertEqual(response.headers["Content-Encoding"], "gzip")
        self.assertEqual(len(json.loads(gzip.decompress(response.read()))["$results"]), 5001)

        response = cloud.api.ask("/units", query)
        self.assertIn(cloud["STAGING_BUCKET"], response.url)
        self.assertIn("application/json", response.headers["Content-Type"])
        self.assertEqual(len(json.load(response)["$results"]), 5001)

    def check_early_pages(self):
        cloud, query, pages = shared(), title_query("registre"), []
        while not pages or query["$filter"]["$cursor"]:
            response = cloud.api.ask("/units", query)
            self.assertNotIn(cloud["STAGING_BUCKET"], response.url)
            page = json.load(response)
            pages.append([unit["#id"] for unit in page["$results"]])
            query["$filter"]["$cursor"] = page["$hits"].get("scrollId")
        ids = [id for page in pages for id in page]
        self.assertGreater(len(pages), 1)
        self.assertEqual((len(ids), len(set(ids))), (5001, 5001))
