"""Makes `data.tar.gz`, an archive with every kind of operation, and `answers.jsonl`, its answers.

Once released, a sample stays as it is. A new storage format gets a new folder:

    python3 tests/samples/make.py PATH/TO/chartrier tests/samples/format-N
"""

import hashlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

HERE = Path(__file__).resolve().parent
BINARY = str(Path(sys.argv[1]).resolve())
OUTPUT = Path(sys.argv[2]).resolve()
TOKEN = "the-administrators-token-while-the-sample-is-made"
ACCESS, ADMIN = "/access-external/v1", "/admin-external/v1"
EVERYTHING = {"$query": [{"$exists": "#id"}], "$projection": {}}
WHOLE = {"$projection": {}}
RULES = """RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
SHORT,AppraisalRule,One year,,1,YEAR
OPEN,AccessRule,Open in time,,{years},YEAR
"""
SHEET = """Id;ParentId;File;Title;Berths;Management.AppraisalRule.Rule.0;\
Management.AppraisalRule.StartDate.0;Management.AppraisalRule.FinalAction;\
Management.AccessRule.Rule.0;Management.AccessRule.StartDate.0
1;;;Port de pêche;12;;;;OPEN;2001-02-28
2;1;ledger.txt;Ledger;3;;;;;
3;1;receipt.txt;Receipt;;SHORT;2000-01-01;Destroy;;
"""
RNG = """<element xmlns="http://relaxng.org/ns/structure/1.0" name="ArchiveTransfer"
  ns="fr:gouv:culture:archivesdefrance:seda:v2.2"><text/></element>"""
SIGNATURES = """<FFSignatureFile xmlns="http://www.nationalarchives.gov.uk/pronom/SignatureFile"
  Version="1" DateCreated="2026-01-01T00:00:00"><InternalSignatureCollection/><FileFormatCollection>
<FileFormat ID="1" Name="Plain Text File" PUID="x-fmt/111"><Extension>txt</Extension></FileFormat>
</FileFormatCollection></FFSignatureFile>"""
ACTIVE = {"Status": "ACTIVE"}
REFERENTIALS = {
    "ontology": {
        "Identifier": "Berths",
        "Type": "LONG",
        "Origin": "EXTERNAL",
        "Collections": ["Unit"],
    },
    "schema": {"Path": "Berths", "Cardinality": "ONE", "IsObject": False, "ShortName": "Berths"},
    "management-contracts": {"Identifier": "KEEP", "Name": "Keep"} | ACTIVE,
    "ingest-contracts": {"Identifier": "PORT", "Name": "Port"} | ACTIVE,
    "access-contracts": {"Identifier": "READ", "Name": "Read", "AccessLog": "ACTIVE"}
    | {"EveryOriginatingAgency": True, "EveryDataObjectVersion": True}
    | ACTIVE,
    "unit-profiles": {"Identifier": "ANY", "Name": "Any", "ControlSchema": "{}"} | ACTIVE,
    "security-profiles": {"Identifier": "ALL", "Name": "All", "FullAccess": True},
    "contexts": {"Identifier": "PORTAL", "Name": "Portal", "SecurityProfile": "ALL"}
    | {"EnableControl": False, "Permissions": []}
    | ACTIVE,
}


def run(*words, status=0):
    result = subprocess.run([BINARY, *map(str, words)], capture_output=True, text=True, check=False)
    assert result.returncode == status, (words, result.stdout, result.stderr)
    return result.stdout


def file(name, content):
    Path(name).write_text(content if isinstance(content, str) else json.dumps(content))
    return name


def send(method, path, body=None, tenant=0, accept="application/json"):
    headers = {"Authorization": f"Bearer {TOKEN}", "X-Tenant-Id": str(tenant), "Accept": accept}
    headers["Content-Type"] = "application/json"
    url, data = os.environ["CHARTRIER_URL"] + path, body and json.dumps(body).encode()
    return urllib.request.urlopen(urllib.request.Request(url, data, headers, method=method))


def operate(method, path, body):
    operation = send(method, path, body).headers["X-Request-Id"]
    while send("HEAD", f"{ADMIN}/operations/{operation}").status == 202:
        time.sleep(0.05)
    return operation


def results(path, body, tenant=0):
    return json.load(send("GET", path, body, tenant))["$results"]


def titled(title):
    return {"$query": [{"$eq": {"Title": title}}]}


def unit(title):
    return results(f"{ACCESS}/units", titled(title) | WHOLE)[0]["#id"]


def import_referentials():
    agencies = file("agencies.csv", "Identifier,Name,Description\nPORT,Port,\n")
    run("import", "agencies", agencies, "--replace")
    run("import", "rules", file("rules.csv", RULES.format(years=25)))
    for kind, record in REFERENTIALS.items():
        run("import", kind, file("records.json", [record]), "--replace")
    run("import", "profiles", file("PLAIN.rng", RNG))
    renaming = {"$action": [{"$set": {"Name": "Harbour office"}}]}
    operate("PUT", f"{ADMIN}/ingestcontracts/PORT", renaming)
    operate("PUT", "/chartrier/v1/dictionary/Shelf", {"type": "LONG", "label": "Shelf"})
    run("token", "create", "--context", "PORTAL", "--name", "portal")


def ingest():
    file("ledger.txt", "Fees of the harbour.\n"), file("receipt.txt", "Paid in full.\n")
    run("pack", "--metadata", file("port.csv", SHEET), "--agency", "PORT", "-o", "port.zip")
    run("ingest", "port.zip")
    run("ingest", "port.zip", "--dry-run")
    run("ingest", file("broken.zip", "not a package"), status=1)
    run("ingest", HERE / "town-council")
    run("--tenant", 1, "ingest", HERE / "town-council/minutes")
    for kind in ["filing-scheme", "holding-scheme"]:
        run("pack", "--metadata", file("k.csv", f"Id;ParentId;Title\n1;;{kind}"), "-o", kind)
        run("ingest", kind, "--kind", kind)
    # Enough for the index to write a segment, beside the journal that later steps will leave.
    boxes = "Id;ParentId;Title\n" + "".join(f"{n};;Box {n}\n" for n in range(1, 1002))
    run("pack", "--metadata", file("boxes.csv", boxes), "-o", "boxes.zip")
    run("--tenant", 2, "ingest", "boxes.zip")


def alter():
    ledger, setting = unit("Ledger"), [{"$set": {"Description": "Checked"}}]
    run("update", ledger, "--add", "Tag=fees", "--set", "Shelf:=4")
    mass = operate("POST", f"{ACCESS}/units", titled("Ledger") | {"$action": setting})
    run("update", "--revert", mass)
    operate("POST", f"{ACCESS}/units/bulk", {"queries": [titled("Ledger") | {"$action": setting}]})
    rules = {"add": [{"AccessRule": {"Rules": [{"Rule": "OPEN", "StartDate": "2010-01-01"}]}}]}
    operate("POST", f"{ACCESS}/units/rules", {"dslRequest": titled("Ledger"), "ruleActions": rules})
    run("import", "rules", file("rules.csv", RULES.format(years=50)), "--replace")
    run("reclassify", unit("Port de pêche"), "--attach", unit("filing-scheme"))
    run("seal", "--all-tenants")
    run("eliminate", unit("Receipt"), "--yes", "--redact-manifests")


def read_and_prove():
    run("--access-contract", "READ", "get", unit("Ledger"), "-o", "copy.txt")
    run("export", unit("Ledger"), "-o", "dip.zip")
    run("export", unit("Ledger"), "-o", "transfer.zip", "--transfer")
    scan = {"eventType": "EXT_SCAN", "eventTypeProcess": "EXTERNAL_LOGBOOK", "outcome": "OK"}
    scan["eventDateTime"] = "2019-02-11T14:23:42.006"
    operate("POST", f"{ADMIN}/logbookoperations", scan)
    run("import", "formats", file("signatures.xml", SIGNATURES), "--replace")
    run("seal")
    audit = {"auditActions": "AUDIT_FILE_INTEGRITY", "auditType": "tenant", "objectId": "0"}
    operate("POST", f"{ADMIN}/audits", audit)
    operate("POST", f"{ADMIN}/evidenceaudit", EVERYTHING)
    operate("POST", f"{ADMIN}/probativevalueexport", {"dslQuery": titled("Ledger")})
    seals = {"$query": {"$eq": {"evTypeProc": "TRACEABILITY"}}}
    operate("POST", f"{ADMIN}/traceability/linkedchecks", seals | WHOLE)
    run("verify", "--repair")


def answers(tenant):
    def asked(path, body):
        found = results(path, body, tenant)
        return {"tenant": tenant, "path": path, "query": body, "results": found}

    def fetched(path):
        content = send("GET", path, None, tenant, "application/octet-stream").read()
        return {"tenant": tenant, "path": path, "sha512": hashlib.sha512(content).hexdigest()}

    if tenant == 2:
        yield asked(f"{ACCESS}/units", titled("Box 1001") | WHOLE)
        return
    yield (units := asked(f"{ACCESS}/units", EVERYTHING))
    for one in units["results"]:
        yield asked(f"{ACCESS}/logbookunitlifecycles/{one['#id']}", WHOLE)
        if "#object" in one:
            yield asked(f"{ACCESS}/logbookobjectslifecycles/{one['#object']}", WHOLE)
            yield fetched(f"{ACCESS}/units/{one['#id']}/objects")
    yield asked(f"{ACCESS}/objects", EVERYTHING)
    for test in [{"$match": {"Title": "peche"}}, {"$gt": {"Berths": 9}}]:
        yield asked(f"{ACCESS}/units", {"$query": [test]} | WHOLE)
    yield asked(f"{ACCESS}/unitsWithInheritedRules", titled("Ledger") | WHOLE)
    logbooks = {"$query": {"$exists": "evType"}} | WHOLE
    yield (operations := asked(f"{ACCESS}/logbookoperations", logbooks))
    for one in operations["results"]:
        print(tenant, one["evType"], one["#outcome"])
        if one["evType"] == "PROCESS_SIP_UNITARY":
            yield fetched(f"/ingest-external/v1/ingests/{one['#id']}/archivetransferreply")
    lists = "agencies rules formats profiles archiveunitprofiles ingestcontracts accesscontracts"
    for name in [*lists.split(), "managementcontracts", "accessionregisterdetails"]:
        yield asked(f"{ADMIN}/{name}", WHOLE)
    if tenant == 0:
        yield asked(f"{ADMIN}/ontologies", {"$query": {"$eq": {"Origin": "EXTERNAL"}}} | WHOLE)
        yield from (asked(f"{ADMIN}/{name}", WHOLE) for name in ["contexts", "securityprofiles"])


def main():
    os.environ.clear()
    os.environ.update(CHARTRIER_ADMIN_TOKEN=TOKEN, CHARTRIER_TOKEN=TOKEN)
    Path("chartrier-data").mkdir()
    settings = "tenants = [0, 1, 2]\n[proof]\nseal_minutes = 0\naudit_hours = 0\n"
    file("chartrier-data/chartrier.toml", settings)
    command = [BINARY, "serve", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            urls = (url for line in server.stdout for url in re.findall(r"http://[\d.:]+", line))
            os.environ["CHARTRIER_URL"] = next(urls)
            for step in [import_referentials, ingest, alter, read_and_prove]:
                step()
            lines = [json.dumps(answer) + "\n" for tenant in range(3) for answer in answers(tenant)]
        finally:
            server.terminate()
    OUTPUT.mkdir(exist_ok=True)
    (OUTPUT / "answers.jsonl").write_text("".join(lines))
    subprocess.run(["tar", "-czf", OUTPUT / "data.tar.gz", "chartrier-data"], check=True)


with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    main()
