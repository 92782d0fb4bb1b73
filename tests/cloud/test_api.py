"""Who the API lets in, what it is configured with, and its pages in a browser."""

import json
import os
import shutil
import subprocess
import unittest
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import boto3
from client import Client, title_query, wait_for
from cloud import SCHEME_BUCKET, shared
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from emulator.stack import ROOT
from laptop import scratch
from test_events import sample

CHROMIUM = shutil.which(os.environ.get("CHROMIUM", "chromium"))


def certificate(name):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject, day = x509.Name.from_rfc4514_string(f"CN={name}"), timedelta(days=1)
    unsigned = x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - day, now + day)
    return unsigned.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM).decode()


class Api(unittest.TestCase):
    def setUp(self):
        self.cloud = shared()

    def status(self, token):
        return Client(self.cloud["URL"], token).ask("/units", title_query("any")).status

    def set_token(self, token):
        secrets = boto3.client("secretsmanager")
        secrets.put_secret_value(SecretId=self.cloud["TOKEN_SECRET"], SecretString=token)
        wait_for("the new token", lambda: self.status(token) == 200)

    def test_the_token_is_the_secret_and_follows_its_change(self):
        old, new = self.cloud["TOKEN"], "another-token-of-some-length-0123456789"
        self.assertEqual((self.status(old), self.status(new)), (200, 401))
        self.addCleanup(self.set_token, old)
        self.set_token(new)
        self.assertEqual(self.status(old), 401)

    def test_a_client_certificate_counts_only_when_the_gateway_vouches_for_it(self):
        cloud, path = self.cloud, scratch(self) / "portal.pem"
        known, unknown = certificate("portal"), certificate("portal")
        path.write_text(known)
        cloud.run("token", "create", "--certificate", path)
        event = sample("api") | {"rawPath": "/admin-external/v1/agencies/DEFAULT_AGENCY"}
        event["headers"]["x-ssl-client-cert"] = quote(known)
        statuses = [cloud.invoke("api", event)["statusCode"]]
        for pem in [unknown, known]:
            event["requestContext"]["authentication"] = {"clientCert": {"clientCertPem": pem}}
            statuses.append(cloud.invoke("api", event)["statusCode"])
        self.assertEqual(statuses, [401, 401, 200])

    def test_an_identifier_may_hold_a_slash_or_a_percent_sign(self):
        cloud, names = self.cloud, ["DRAC/75", "100% %2F"]
        rows = [f"{name},Agency {number}," for number, name in enumerate(names)]
        cloud.add_records("agencies", rows, scratch(self))
        for name in names:
            found = cloud.api.get(f"/admin-external/v1/agencies/{quote(name, safe='')}")
            self.assertEqual(found["$results"][0]["Identifier"], name)

    def test_the_files_of_schemes_come_from_their_bucket(self):
        cloud = self.cloud
        scheme = json.dumps({"properties": {"parcel": {"type": "string"}}})
        cloud.s3.create_bucket(Bucket=SCHEME_BUCKET)
        cloud.s3.put_object(Bucket=SCHEME_BUCKET, Key="town/permits.json", Body=scheme)
        settings = "[schemes.permits]\nlabel = 'Permits'\ntype = 'json'\nuri = 'town/permits.json'"
        with cloud.setting(["api"], CONFIGURATION=settings):
            fields = cloud.api.get("/chartrier/v1/schemes/permits")["fields"]
        self.assertIn("parcel", [field["name"] for field in fields])

    def test_a_package_is_uploaded_found_and_edited_in_a_browser(self):
        for tool, path in [("Chromium", CHROMIUM), ("npm", shutil.which("npm"))]:
            if not path and "CI" in os.environ:
                self.fail(f"{tool} is not installed, and CI requires it")
            if not path:
                self.skipTest(f"{tool} is not installed")
        if not (ROOT / "node_modules").exists():
            subprocess.run(["npm", "ci", "--no-audit", "--no-fund"], cwd=ROOT, check=True)
        env = os.environ | {"CHROMIUM": CHROMIUM}
        env |= {"CHARTRIER_URL": self.cloud["URL"], "CHARTRIER_TOKEN": self.cloud["TOKEN"]}
        command = ["node", "--test", "tests/browser/cloud.js"]
        result = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
