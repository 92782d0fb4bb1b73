"""Griffins run in a function of their own."""

import json
import subprocess
import unittest

from cloud import shared
from packages import package


class Preservation(unittest.TestCase):
    def test_the_griffin_function_converts_an_image_that_the_job_then_stores(self):
        cloud = shared()
        image = subprocess.check_output(["convert", "-size", "60x40", "xc:navy", "tif:-"])
        ingest = cloud.ingest("carte.zip", package("carte", [image]))["operation"]
        done = json.loads(
            cloud.run("preserve", "--scenario", "access-copy", "--ingest", ingest, "--json")
        )
        self.assertEqual((done["outcome"], done["summary"]["filesAdded"]), ("OK", 1))
        [copy] = cloud.objects(done["operation"])
        self.assertEqual(cloud.read("STORE", copy)[:3], b"\xff\xd8\xff")
        ran = [line for line in cloud.logs() if line.get("operation") == done["operation"]]
        self.assertIn("griffin", {line.get("function") for line in ran})
