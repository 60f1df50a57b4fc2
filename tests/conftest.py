import gc

import pytest

gc.set_threshold(50_000)  # as the command does

pytest.register_assert_rewrite("tests.support")
pytest_plugins = ["tests.support.browser", "tests.support.servers"]


def pytest_addoption(parser):
    parser.addoption(
        "--database-only", action="store_true", help="Run only the tests that use the test database."
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("--database-only"):
        uses = {"db", "transactional_db", "django_db"}
        items[:] = [i for i in items if uses & {*i.fixturenames, *(mark.name for mark in i.iter_markers())}]


@pytest.fixture(autouse=True)
def home(settings, tmp_path):
    settings.HOME = tmp_path / "home"
    settings.MEDIA_ROOT = settings.HOME / "attachments"
    return settings.HOME


@pytest.fixture
def jobs(django_capture_on_commit_callbacks):
    """`with jobs():` runs the jobs that the block queues, as a commit would."""
    return lambda: django_capture_on_commit_callbacks(execute=True)
