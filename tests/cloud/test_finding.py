"""The search box and the extraction of text, on the stack."""

import json
import unittest

from client import wait_for
from cloud import shared
from packages import package

MAIL = b"From: a@town.example\nSubject: Quay\nContent-Type: text/html\n\n<p>Un sous-marin jaune</p>"
DESCRIPTION = "Délibération de la S.N.C.F. du 12 mars 2012"


class Finding(unittest.TestCase):
    def test_each_search_finds_its_unit_and_text_is_extracted_by_itself(self):
        cloud = shared()
        cloud.ingest("finding.zip", package("trouvaille", [MAIL], description=DESCRIPTION))

        def found(text):
            body = {"$find": {"text": f"trouvaille {text}", "contents": True}, "$projection": {}}
            headers = {"Content-Type": "application/json", "X-Http-Method-Override": "GET"}
            answer = cloud.api.send(
                "POST", "/chartrier/v1/search", json.dumps(body).encode(), headers
            )
            return [unit for unit in json.load(answer)["$results"] if "#object" in unit]

        [unit] = wait_for("the extraction", lambda: found('"sous-marin jaune"'))
        self.assertIn("sous-marin jaune", unit["#matches"][-1]["passage"])
        for text in ("délib*", "deliberaton", "SNCF", "12/03/2012", "txt", "jaunne"):
            self.assertEqual([it["#id"] for it in found(text)], [unit["#id"]], text)
