import http.client
import json
import re

import pytest

from tests.support.installation import Installation
from tests.support.servers import free_port, wait_until


@pytest.fixture
def fresh(tmp_path):
    installation = Installation(tmp_path / "fresh", ACCESSTARIFF_URL="https://billing.example")
    yield installation
    installation.close()


def get(port, path):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", path, headers={"Host": "billing.example"})
    response = connection.getresponse()
    return response.status, response.read().decode(), response.headers


def test_behind_tls_the_deployment_checks_are_clean(fresh):
    assert "no issues" in fresh.run("check", "--deploy", "--fail-level", "WARNING")


def test_a_first_serve_migrates_offers_the_administrator_and_runs_its_own_schedule(fresh):
    port = free_port()
    server = fresh.start("serve", "--port", port)
    assert server.stdout.readline() == "Access Tariff is at https://billing.example/\n"
    welcome = re.search(r"/welcome/\w+/", server.stdout.readline())[0]

    status, page, headers = get(port, welcome)
    assert (status, "Create the administrator" in page) == (200, True)
    assert "Secure" in headers["Set-Cookie"]
    assert get(port, "/welcome/guess/")[0] == 404
    assert get(port, "/static/core/pages.css")[0] == 200
    wait_until(lambda: json.loads(get(port, "/health/")[1])["ok"], "the schedule to run")

    second = fresh.start("serve", "--port", port)
    assert "Choose another --port" in second.communicate()[1]
