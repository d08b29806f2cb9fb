"""Every page of the desk, with a stormy day in it."""

import pytest

from capeditor.alerts import workflow
from capeditor.alerts.models import Alert, Incident
from capeditor.desk.samples import renew_samples
from tests import factories
from tests.browser import DESK, PHONE, serious_axe_findings


@pytest.mark.parametrize(("viewport", "scheme"), [(DESK, "light"), (PHONE, "dark")])
def test_pages_fit_and_pass_axe(
    open_page, make_user, forecaster, reviewer, admin, viewport, scheme
):
    renew_samples(forecaster, reviewer, admin)
    red = Alert.objects.get(colour="Red")
    texts = factories.texts(description="Other words.")
    update = workflow.start_update(forecaster, red, texts=texts, features=[factories.box()])
    paths = [
        *(
            "/desk/",
            "/desk/archive/",
            "/desk/incidents/",
            "/desk/advice/",
            "/desk/advice/rain/Red/",
        ),
        Incident.objects.get().get_absolute_url(),
        red.get_absolute_url(),
        f"{red.get_absolute_url()}cancel/",
        workflow.submit(forecaster, update).get_absolute_url(),
        f"{factories.draft(is_test=True, ceiling=3).get_absolute_url()}edit/?checked",
    ]
    page = open_page(make_user("root", is_superuser=True), viewport=viewport, color_scheme=scheme)
    for path in paths:
        assert page.goto(path).ok
        page.wait_for_function("() => !document.querySelector('.map:not([data-ready])')")
        assert serious_axe_findings(page) == [], path
        assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], path
