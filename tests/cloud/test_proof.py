"""Seals, verification, replicas, and an archive that moves between one machine and AWS."""

import json
import unittest

import boto3
from client import title_query, wait_for
from cloud import REPLICAS, shared
from laptop import Laptop, scratch
from packages import RULES, contents, package
from test_events import sample

KEY_FILE = "seal.key"


def answers(client):
    """What a reader sees of the holdings, their history and the referentials."""
    units = sorted(client.units("voyage"), key=lambda unit: unit["#id"])
    nothing = {"$projection": {}}
    return {
        "units": units,
        "life cycles": [
            client.results(f"/logbookunitlifecycles/{u['#id']}", nothing) for u in units
        ],
        "logbooks": [client.logbook(id) for unit in units for id in unit["#operations"]],
        "replies": [client.reply(unit["#opi"]) for unit in units],
        "rule": client.get("/admin-external/v1/rules/APP-1")["$results"],
        "seals": client.get("/chartrier/v1/seals"),
    }


class Proof(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.cloud = shared()

    def seals(self):
        return self.cloud.api.get("/chartrier/v1/seals")["seals"]

    def test_a_schedule_seals_and_so_does_the_command(self):
        cloud, folder = self.cloud, scratch(self)
        cloud.ingest("sealed.zip", package("sceau", contents("sceau", 1)))
        before = len(self.seals())
        with cloud.setting(["maintenance"], CONFIGURATION="[proof]\nseal_minutes = 1"):
            wait_for(
                "a scheduled seal",
                lambda: (
                    cloud.invoke("maintenance", sample("maintenance")) or len(self.seals()) > before
                ),
            )
        cloud.ingest("sealed-later.zip", package("sceau", contents("sceau", 1)))
        cloud.run("seal", "--output", folder)
        self.assertEqual(len(self.seals()), before + 2)
        saved = list(folder.rglob("*.zip"))
        self.assertEqual(len(saved), 3)
        for seal in saved:
            cloud.run("verify", "--seal", seal)

    def test_damage_to_any_copy_is_named_and_repaired_from_another(self):
        cloud, files = self.cloud, contents("abime", 3)
        keys = cloud.objects(cloud.ingest("damaged.zip", package("abime", files))["operation"])
        cloud.write("STORE", keys[0], files[0].replace(b"T", b"U"))
        cloud.erase("STORE", keys[1])
        cloud.erase(REPLICAS[0], keys[1])
        cloud.write(REPLICAS[1], keys[2], b"")
        report = cloud.run("verify", status=1)
        for name in keys + REPLICAS:
            self.assertIn(name, report)
        cloud.run("verify", "--repair")
        for bucket in ["STORE", *REPLICAS]:
            self.assertEqual([cloud.read(bucket, key) for key in keys], files)
        cloud.run("verify")

    def test_moving_a_store_to_the_bucket_and_back_keeps_the_same_archive(self):
        cloud, first, last = self.cloud, Laptop(self), Laptop(self)
        (first.folder / "rules.csv").write_text(RULES.replace("One year", "A twelvemonth"))
        first.run("import", "rules", first.folder / "rules.csv")
        first.ingest("out.zip", package("voyage", contents("aller", 2)))
        unit = json.loads(first.run("--json", "search", "Dossier"))["$results"][0]["#id"]
        first.run("update", unit, "--set", "Description=Packed for the journey")
        first.run("seal")
        with first.serving() as client:
            at_first = answers(client)
        self.assertEqual(len(at_first["units"]), 3)

        # The functions are warm, and their caches hold the archive that this one replaces.
        for bucket in ["STORE", *REPLICAS]:
            cloud.erase(bucket)
            for path in filter(lambda path: path.is_file(), first.store.rglob("*")):
                cloud.write(bucket, path.relative_to(first.store).as_posix(), path.read_bytes())
        secret = (first.data / KEY_FILE).read_text()
        secrets = boto3.client("secretsmanager")
        secrets.put_secret_value(SecretId=cloud["SEAL_SECRET"], SecretString=secret.strip())
        statuses = set()
        cloud.rebuild(lambda: statuses.add(cloud.api.ask("/units", title_query("any")).status))
        self.assertIn(503, statuses)
        self.assertEqual(answers(cloud.api), at_first)
        self.assertEqual(cloud.api.units("sceau"), [])

        cloud.ingest("back.zip", package("voyage", contents("retour", 1)))
        cloud.run("update", unit, "--set", "Description=Back from the journey")
        cloud.run("seal")
        cloud.run("verify")
        in_the_cloud = answers(cloud.api)
        self.assertEqual(len(in_the_cloud["units"]), 5)
        for key in set(cloud.keys("STORE")):
            (last.store / key).parent.mkdir(parents=True, exist_ok=True)
            (last.store / key).write_bytes(cloud.read("STORE", key))
        (last.data / KEY_FILE).write_text(secret)
        last.run("rebuild")
        last.run("verify")
        with last.serving() as client:
            self.assertEqual(answers(client), in_the_cloud)
