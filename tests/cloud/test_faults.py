"""Events that repeat or make no sense, and functions and executions that die."""

import json
import unittest

from client import TIMEOUT_SECONDS, wait_for
from cloud import shared
from emulator.stack import ROOT
from packages import contents, package
from test_ingest import ACCEPTED, assert_rolled_back, without_ids_and_times


class Faults(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.cloud = shared()

    def test_an_event_delivered_again_during_and_after_its_ingest_starts_no_other(self):
        cloud, name = self.cloud, "versement été 1+1.zip"
        # Written where no event is raised, so that the sample is the only one.
        bucket = {"Bucket": cloud["INBOX_BUCKET"]}
        rules = cloud.s3.get_bucket_notification_configuration(**bucket)["QueueConfigurations"]
        notify = cloud.s3.put_bucket_notification_configuration
        notify(**bucket, NotificationConfiguration={})
        body = package("doublon", contents("doublon", 2))
        version = cloud.s3.put_object(**bucket, Key=f"0/{name}", Body=body)["VersionId"]
        cloud.s3.head_object(**bucket, Key=f"0/{name}")
        notify(**bucket, NotificationConfiguration={"QueueConfigurations": rules})
        sample = (ROOT / "events/intake.json").read_text().replace("Zk3version", version)
        event = json.loads(sample.replace("chartrier-inbox", cloud["INBOX_BUCKET"]))

        before = {one["name"] for one in cloud.executions()}
        with cloud.antivirus.stalled() as scanning:
            for _ in range(2):
                self.assertEqual(cloud.invoke("intake", event), {"batchItemFailures": []})
                self.assertTrue(scanning.wait(TIMEOUT_SECONDS))
        self.assertIn(cloud.finished(name)["outcome"], ACCEPTED)
        self.assertEqual(cloud.invoke("intake", event), {"batchItemFailures": []})
        started = [one for one in cloud.executions() if one["name"] not in before]
        self.assertEqual(len(cloud.ingests_among(started)), 1)
        self.assertEqual((len(cloud.announced(name)), len(cloud.api.units("doublon"))), (1, 3))

    def test_a_package_that_replaces_one_in_flight_loses_neither(self):
        cloud = self.cloud
        with cloud.antivirus.stalled() as scanning:
            cloud.upload("same.zip", package("premier", contents("premier", 1)))
            self.assertTrue(scanning.wait(TIMEOUT_SECONDS))
            cloud.upload("same.zip", package("second", contents("second", 2)))
        wait_for("both ingests", lambda: len(cloud.announced("same.zip")) == 2)
        self.assertEqual([len(cloud.api.units(word)) for word in ["premier", "second"]], [2, 3])
        self.assertEqual(len(cloud.keys("OUTBOX", "0/same.zip")), 2)
        self.assertEqual(cloud.keys("INBOX", "0/same.zip"), [])

    def test_a_stage_that_dies_is_retried_to_the_same_result(self):
        cloud, files = self.cloud, contents("phenix", 3)
        calm = cloud.ingest("calm.zip", package("phenix", files))
        with cloud.antivirus.stalled() as scanning:
            cloud.upload("dying.zip", package("phenix", files))
            self.assertTrue(scanning.wait(TIMEOUT_SECONDS))
            self.assertGreater(cloud.kill("digest"), 0)
        news = cloud.finished("dying.zip")
        events = [event["type"] for event in cloud.history(news["operation"])]
        self.assertGreater(events.count("TaskScheduled"), events.count("TaskSucceeded"))
        replies = [without_ids_and_times(cloud.reply(one)) for one in (calm, news)]
        self.assertEqual(replies[0].replace("calm.zip", "dying.zip"), replies[1])
        self.assertEqual(
            [cloud.read("STORE", key) for key in cloud.objects(news["operation"])], files
        )

    def assert_failed(self, news, cause):
        self.assertEqual(news["outcome"], "KO")
        self.assertIn("ArchiveTransferReply", self.cloud.reply(news))
        self.assertIn(cause, json.dumps(self.cloud.api.logbook(news["operation"])))
        assert_rolled_back(self, news["operation"])

    def test_a_stage_that_keeps_timing_out_ends_in_a_rollback_and_a_reply(self):
        cloud = self.cloud
        cloud.configure("digest", Timeout=2)
        self.addCleanup(cloud.configure, "digest", Timeout=900)
        with cloud.antivirus.stalled():
            news = cloud.ingest("slow.zip", package("lent", contents("lent", 1)))
        self.assert_failed(news, "timed out")

    def test_an_aborted_execution_ends_in_a_rollback_and_a_reply(self):
        cloud = self.cloud
        wait_for("calm", lambda: not cloud.executions(statusFilter="RUNNING"))
        with cloud.antivirus.stalled() as scanning:
            cloud.upload("aborted.zip", package("abandon", contents("abandon", 2)))
            self.assertTrue(scanning.wait(TIMEOUT_SECONDS))
            [execution] = cloud.executions(statusFilter="RUNNING")
            cloud.machines.stop_execution(executionArn=execution["executionArn"])
        self.assert_failed(cloud.finished("aborted.zip"), "ABORTED")

    def test_a_failure_after_placement_takes_the_objects_out_of_the_store(self):
        cloud = self.cloud
        # The container's role may not read the store, so indexing is denied by IAM.
        own, other = (
            cloud.functions.get_function_configuration(FunctionName=f"chartrier-{name}")["Role"]
            for name in ["indexing", "container"]
        )
        # The emulator keeps a warm process in its old role unless another setting changes too.
        cloud.configure("indexing", Role=other, Timeout=899)
        self.addCleanup(cloud.configure, "indexing", Role=own, Timeout=900)
        news = cloud.ingest("denied.zip", package("interdit", contents("interdit", 2)))
        self.assert_failed(news, "AccessDenied")

    def test_poison_and_a_package_of_no_tenant_reach_the_dead_letters(self):
        cloud, queue, dead = self.cloud, self.cloud["ARRIVALS_QUEUE"], []
        cloud.sqs.set_queue_attributes(QueueUrl=queue, Attributes={"VisibilityTimeout": "1"})
        restored = {"VisibilityTimeout": "360"}
        self.addCleanup(cloud.sqs.set_queue_attributes, QueueUrl=queue, Attributes=restored)
        cloud.sqs.send_message(QueueUrl=queue, MessageBody="poison")
        cloud.s3.put_object(Bucket=cloud["INBOX_BUCKET"], Key="9/stray.zip", Body=b"PK")
        wait_for(
            "two dead letters",
            lambda: dead.extend(cloud.take_messages("DEAD_ARRIVALS_QUEUE")) or len(dead) == 2,
        )
        self.assertIn("poison", dead)
        self.assertEqual(cloud.keys("INBOX", "9/"), ["9/stray.zip"])
