from datetime import timedelta

import pytest
import time_machine
from django.db import OperationalError, connection
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from capeditor.delivery.health import beat
from capeditor.delivery.models import Target
from tests import factories

pytestmark = pytest.mark.django_db


def gauges(client):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return {family.name.removeprefix("capeditor_"): family.samples[0].value for family in families}


def test_metrics_tell_the_queues_age_and_the_workers_pulse(client, settings, tmp_path):
    assert set(gauges(client).values()) == {0}
    Target.objects.create(name="Files", channel="folder", address=str(tmp_path))
    with time_machine.travel(start := timezone.now(), tick=False) as clock:
        beat()
        factories.issued()
        clock.shift(timedelta(seconds=90))
        settings.SIGNING_KEY = settings.SIGNING_CERTIFICATE = str(tmp_path / "missing.pem")
        assert gauges(client) == {
            "delivery_queue_age_seconds": 90,
            "worker_pulse_timestamp_seconds": pytest.approx(start.timestamp(), abs=0.01),
            "signing_problems": 1,
        }


@pytest.mark.parametrize("path", ["/healthz", "/metrics"])
def test_a_probe_answers_to_any_host_name_and_fails_with_the_database(client, path):
    def refuse(*_):
        raise OperationalError

    assert client.get(path, headers={"Host": "10.0.0.5"}).status_code == 200
    with connection.execute_wrapper(refuse):
        assert client.get(path).status_code == 503
