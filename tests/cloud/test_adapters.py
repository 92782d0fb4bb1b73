"""Runs the adapters' own tests, the ports' contracts among them, against the emulator."""

import os
import subprocess
import unittest

from cloud import built, shared


class Adapters(unittest.TestCase):
    def check(self, folder):
        cloud = shared()
        env = os.environ | {
            "CHARTRIER_TEST_AWS_URL": cloud.variables["AWS_ENDPOINT_URL"],
            "CHARTRIER_TEST_SEARCH_URL": cloud["SEARCH_URL"],
            "CHARTRIER_STATE_MACHINE": cloud["STATE_MACHINE"],
        }
        command = [built(folder, tests=True), "--nocapture"]
        result = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
        output = result.stdout + result.stderr
        self.assertEqual(result.returncode, 0, output)
        self.assertNotIn("skipped:", output)
        self.assertIn("contract", output)

    def test_s3_dynamodb_and_step_functions(self):
        self.check("aws")

    def test_opensearch(self):
        self.check("opensearch")
