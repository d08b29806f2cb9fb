from datetime import timedelta

import pytest

from capeditor.delivery import health
from tests import factories as make
from tests.delivery.helpers import deliver, webhook_target

pytestmark = pytest.mark.django_db


def test_a_silent_worker_shows(clock):
    assert health.problems() == ["No delivery worker has run, so no target gets any message."]
    health.beat()
    clock.shift(29)
    assert health.problems() == []
    clock.shift(300)
    [problem] = health.problems()
    assert problem.startswith("The delivery worker has been silent for 5\xa0minutes.")


def test_failing_and_paused_targets_show_in_three_queries(
    receiver, clock, django_assert_num_queries
):
    receiver.answer = lambda: 500
    webhook_target(receiver.url, name="Radio")
    webhook_target(name="Sirens", paused=True)
    webhook_target(name="Idle", paused=True, is_test=True)
    make.issued(), make.issued()
    deliver()
    health.beat()
    with django_assert_num_queries(3):
        assert health.problems() == [
            "Delivery to Radio fails. The receiver answered 500. 2 messages wait.",
            "Delivery to Sirens is paused. 2 messages wait.",
        ]


def test_the_queues_age_is_that_of_the_oldest_message_that_should_go(receiver, clock):
    webhook_target(paused=True)
    make.issued()
    clock.shift(100)
    assert health.queue_age() == timedelta()
    webhook_target(receiver.url)
    make.issued()
    clock.shift(40)
    make.issued()
    assert health.queue_age() == timedelta(seconds=40)
    deliver()
    assert health.queue_age() == timedelta()
