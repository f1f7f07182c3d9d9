"""Why a pool cannot do what was asked."""


class PoolError(Exception):
    """`detail` names the cause and the remedy; the service gives each `code` its HTTP status."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail
