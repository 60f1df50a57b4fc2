import pytest

pytest.register_assert_rewrite("tests.support")
pytest_plugins = ["tests.support.browser"]


@pytest.fixture(autouse=True)
def home(settings, tmp_path):
    settings.HOME = tmp_path / "home"
    settings.MEDIA_ROOT = settings.HOME / "attachments"
    return settings.HOME


@pytest.fixture
def jobs(django_capture_on_commit_callbacks):
    """`with jobs():` runs the jobs that the block queues, as a commit would."""
    return lambda: django_capture_on_commit_callbacks(execute=True)
