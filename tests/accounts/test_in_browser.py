import pytest
from django.contrib.sessions.models import Session

from tests.browser import DESK, PHONE, serious_axe_findings
from tests.conftest import PASSWORD


def sign_in(page, name):
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()


@pytest.mark.parametrize(("viewport", "scheme"), [(DESK, "light"), (PHONE, "dark")])
def test_one_sign_in_opens_desk_and_admin_and_every_page_is_sound(
    open_page, admin, viewport, scheme
):
    page = open_page(viewport=viewport, color_scheme=scheme)
    page.goto("/admin/auth/user/")
    assert serious_axe_findings(page) == []
    sign_in(page, "admin")
    page.wait_for_url("**/admin/auth/user/")
    account = ["account/", "account/second-factor/", "password/", "password/forgotten/"]
    users = ["", "auth/user/", "auth/user/add/", f"auth/user/{admin.pk}/change/"]
    for url in [*(f"/desk/{each}" for each in account), *(f"/admin/{each}" for each in users)]:
        assert page.goto(url).url.endswith(url)
        assert page.faults == []
        assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], url
        assert serious_axe_findings(page) == [], url
        # axe copies the admin's imported style sheets into the page, which the policy refuses.
        page.faults[:] = [fault for fault in page.faults if "inline style" not in fault]

    assert "cookie" not in page.goto("/healthz").request.all_headers()
    page.goto("/admin/")
    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url("**/desk/sign-in/")
    assert page.goto("/admin/").url.endswith("/desk/sign-in/?next=/admin/")
    assert not Session.objects.exists()
