"""`/health/`, for a monitor. It needs no login, and so tells nothing of the business."""

import shutil
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from accesstariff.core.models import Job

MIN_FREE_BYTES = 200 * 2**20


@never_cache
def health(request: HttpRequest) -> JsonResponse:
    checks = {"database": _database, "broker": _broker, "schedule": _schedule, "disk": _disk}
    results = {name: _passes(check) for name, check in checks.items()}
    is_well = all(results.values())
    return JsonResponse({"ok": is_well, **results}, status=200 if is_well else 503)


def _passes(check: Callable[[], bool]) -> bool:
    try:
        return check()
    except Exception:
        return False


def _database() -> bool:
    Job.objects.exists()
    return True


def _broker() -> bool:
    if not settings.REDIS_URL:
        return True
    from redis import Redis

    with Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2) as redis:
        return bool(redis.ping())


def _schedule() -> bool:
    """Scheduled jobs finish every day, if both the schedule and a worker are running."""
    since = timezone.now() - timedelta(hours=26)
    return Job.objects.filter(user=None, parent=None, once_key__isnull=False, finished_at__gte=since).exists()


def _disk() -> bool:
    return shutil.disk_usage(settings.HOME).free > MIN_FREE_BYTES
