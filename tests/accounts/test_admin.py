import pytest
from django.contrib.admin import site
from django.contrib.auth.models import User
from django.test import Client

from capeditor.accounts import lockout, second_factor
from capeditor.accounts.roles import Role, roles_of
from tests.conftest import PASSWORD

EMERGENCY = "alerts.issue_unreviewed"


@pytest.fixture
def as_admin(make_user):
    client = Client()
    client.force_login(make_user("keeper", "admin"))
    return client


@pytest.fixture
def change(as_admin):
    def change(name, **fields):
        url = f"/admin/auth/user/{User.objects.get(username=name).pk}/change/"
        as_admin.post(url, {"is_active": True, **fields})
        return User.objects.get(username=name)

    return change


def test_the_role_alone_opens_the_admin(as_admin, client, make_user):
    assert as_admin.get("/admin/auth/user/").status_code == 200
    client.force_login(make_user("staff", "forecaster", "reviewer", is_staff=True))
    assert client.get("/admin/auth/user/", follow=True).status_code == 403


def test_the_admin_has_no_sign_in_of_its_own(client, admin, sign_in, signed_in):
    assert sign_in("admin", url="/admin/login/").url == "/desk/sign-in/?next=/admin/"
    assert not signed_in()
    last_stop, _ = client.get("/admin/auth/user/", follow=True).redirect_chain[-1]
    assert last_stop == "/desk/sign-in/?next=/admin/auth/user/"


def test_the_admin_shows_no_second_factor_secrets():
    shown = {model._meta.label for model in site._registry}
    assert {label for label in shown if label.startswith(("auth.", "otp_", "axes."))} == {
        "auth.User"
    }


def test_the_admin_role_does_not_bring_the_emergency_permission(admin):
    assert admin.has_perm("areas.change_area")
    assert not admin.has_perm(EMERGENCY)


def test_a_new_account_gets_its_rights_in_one_step(as_admin):
    form = {"username": "night", "password1": PASSWORD, "password2": PASSWORD}
    response = as_admin.post("/admin/auth/user/add/", {**form, "roles": "reviewer", "emergency": 1})
    assert response.url == "/admin/auth/user/"
    user = User.objects.get(username="night")
    assert roles_of(user) == {Role.REVIEWER}
    assert user.has_perm(EMERGENCY)
    assert user.check_password(PASSWORD)


def test_rights_are_taken_away_by_unticking_also_from_a_superuser(change, make_user):
    make_user("root", is_superuser=True)
    assert change("root", roles=Role.values, emergency=True).is_superuser
    user = change("root", roles=["forecaster"])
    assert roles_of(user) == {Role.FORECASTER}
    assert not user.has_perm(EMERGENCY)


@pytest.mark.parametrize("fields", [{"roles": "reviewer"}, {"roles": "admin", "is_active": ""}])
def test_admins_cannot_shut_themselves_out(change, fields):
    assert roles_of(change("keeper", **fields)) == {Role.ADMIN}


def test_an_account_is_never_deleted_or_renamed(as_admin, change, forecaster):
    url = f"/admin/auth/user/{forecaster.pk}/delete/"
    assert as_admin.post(url, {"post": "yes"}).status_code == 403
    assert change("forecaster", username="other").pk == forecaster.pk


def test_reactivating_does_not_revive_a_session(change, client, forecaster, signed_in):
    client.force_login(forecaster)
    change("forecaster", is_active="")
    assert change("forecaster").is_active
    assert not signed_in()


def test_an_admin_unlocks_and_removes_a_second_factor(as_admin, change, app_code, sign_in):
    for _ in range(5):
        sign_in("forecaster", "wrong")
    assert "Locked out" in as_admin.get("/admin/auth/user/").text
    user = change("forecaster")
    assert (lockout.is_locked(user), second_factor.is_on(user)) == (True, True)
    change("forecaster", unlock=True, reset_second_factor=True)
    assert sign_in("forecaster").url == "/desk/"
