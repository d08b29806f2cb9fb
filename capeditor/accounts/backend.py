from typing import Any

from axes.backends import AxesStandaloneBackend
from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from capeditor.accounts.roles import Role, has_role

_MODEL_ACTIONS = ("add_", "change_", "delete_", "view_")


class RoleBackend(AxesStandaloneBackend, ModelBackend):
    """Passwords behind the lock-out, and the admin role as the right to keep every model.

    Special permissions, such as issuing without review, are only ever given by name.
    """

    def authenticate(self, request: HttpRequest | None, *args: Any, **credentials: Any) -> Any:
        if request is not None:
            AxesStandaloneBackend.authenticate(self, request, *args, **credentials)
        return ModelBackend.authenticate(self, request, *args, **credentials)

    def has_perm(self, user_obj: Any, perm: str, obj: Any = None) -> bool:
        if perm.partition(".")[2].startswith(_MODEL_ACTIONS) and has_role(user_obj, Role.ADMIN):
            return True
        return bool(super().has_perm(user_obj, perm, obj))

    def has_module_perms(self, user_obj: Any, app_label: str) -> bool:
        return has_role(user_obj, Role.ADMIN)
