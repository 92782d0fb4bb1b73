"""What can be told from the templates, and what the functions' roles refuse."""

import subprocess
import unittest

import boto3
from cloud import shared
from emulator.stack import ROOT, sam


class Template(unittest.TestCase):
    def test_sam_validates_and_lints_both_templates(self):
        shared()
        for template in ["template.yaml", "infra/roles.yaml"]:
            command = [sam(), "validate", "--lint", "--template", template]
            result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
            self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_the_stages_that_read_a_package_cannot_alter_the_store(self):
        cloud, iam = shared(), boto3.client("iam")
        able = {"s3:PutObject": set(), "s3:DeleteObjectVersion": set()}
        for function in cloud.functions.list_functions()["Functions"]:
            verdicts = iam.simulate_principal_policy(
                PolicySourceArn=function["Role"],
                ActionNames=list(able),
                ResourceArns=[f"arn:aws:s3:::{cloud['STORE_BUCKET']}/tenants/0/any"],
            )
            for verdict in verdicts["EvaluationResults"]:
                if verdict["EvalDecision"] == "allowed":
                    able[verdict["EvalActionName"]].add(function["FunctionName"].split("-")[-1])
        committers = {"reply", "job", "api", "maintenance", "rebuild"}
        self.assertEqual(able["s3:PutObject"], committers | {"placement"})
        self.assertEqual(able["s3:DeleteObjectVersion"], committers | {"advance"})
