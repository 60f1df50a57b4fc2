import shutil
from itertools import count

import psycopg
import pytest

from tests.support import QUARTER
from tests.support.installation import Installation

_names = count(1)


@pytest.fixture(scope="session")
def new_database(request):
    def make(template="template0"):
        server, name = request.getfixturevalue("postgres"), f"office{next(_names)}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return f"{server}/{name}"

    return make


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def pattern(request, tmp_path_factory, new_database):
    url = new_database() if request.param == "postgresql" else ""
    installation = Installation(tmp_path_factory.mktemp("pattern") / "home", url)
    installation.run("migrate")
    installation.run("add_tariff", "sprint", "united", "ctc")
    installation.run("load", QUARTER / "setup")
    return installation


@pytest.fixture
def office(pattern, tmp_path, new_database):
    """An installation on each database, with the worked quarter set up and nothing imported."""
    url = pattern.database_url and new_database(pattern.database_url.rpartition("/")[2])
    installation = Installation(shutil.copytree(pattern.home, tmp_path / "office"), url)
    yield installation
    installation.close()
