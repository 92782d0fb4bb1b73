"""A client of the archive's API, on one machine or on AWS."""

import json
import time
import urllib.error
import urllib.request

TIMEOUT_SECONDS = 300
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_for(what, probe):
    """The first true answer of `probe`."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        if answer := probe():
            return answer
        time.sleep(0.2)
    raise AssertionError(f"waited in vain for {what}")


class Client:
    def __init__(self, url, token):
        self.url, self.token = url, token

    def send(self, method, path, body=None, headers=None):
        """The response, after any redirect, which the token does not follow."""
        request = urllib.request.Request(self.url + path, body, headers or {}, method=method)
        request.add_unredirected_header("Authorization", f"Bearer {self.token}")
        request.add_unredirected_header("X-Tenant-Id", "0")
        try:
            return OPENER.open(request, timeout=TIMEOUT_SECONDS)
        except urllib.error.HTTPError as refusal:
            return refusal

    def ask(self, path, query, **headers):
        headers |= {"Content-Type": "application/json", "X-Http-Method-Override": "GET"}
        return self.send("POST", f"/access-external/v1{path}", json.dumps(query).encode(), headers)

    def results(self, path, query):
        response = self.ask(path, query)
        assert response.status == 200, response.read()
        return json.load(response)["$results"]

    def units(self, word):
        return self.results("/units", title_query(word))

    def count(self, word):
        """None while the archive is unavailable."""
        response = self.ask("/units", title_query(word) | {"$filter": {"$limit": 1}})
        assert response.status in (200, 503), response.read()
        return json.load(response)["$hits"]["total"] if response.status == 200 else None

    def get(self, path):
        response = self.send("GET", path, headers={"Accept": "application/json"})
        assert response.status == 200, response.read()
        return json.load(response)

    def logbook(self, operation):
        return self.results(f"/logbookoperations/{operation}", {"$projection": {}})[0]

    def reply(self, operation):
        response = self.send("GET", f"/ingest-external/v1/ingests/{operation}/archivetransferreply")
        assert response.status == 200, response.read()
        return response.read().decode()


def title_query(word):
    return {"$query": [{"$match": {"Title": word}}], "$filter": {}, "$projection": {}}
