"""One study as several people reach it."""

from copy import copy

from fewlabels.service.access.tokens import create_token
from tests.lab import Lab


class _Signed:
    def __init__(self, http, secret):
        self._http, self._header = http, {"Authorization": f"Bearer {secret}"}

    def __getattr__(self, method):
        send = getattr(self._http, method)
        return lambda *path, headers=None, **options: send(
            *path, headers=self._header | (headers or {}), **options
        )


def seen_by(study, name, role="technician", *, only=False):
    """The study through a new token, which may be for it `only`."""
    _, secret = create_token(study.lab.context, name, role, study.id if only else None)
    theirs = copy(study)
    theirs.lab = Lab(_Signed(study.lab.http, secret), study.lab.context)
    return theirs
