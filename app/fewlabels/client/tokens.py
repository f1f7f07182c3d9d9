"""Calls about tokens. They need an admin of all studies."""

from fewlabels.client.calls import Calls, id_of
from fewlabels.client.connection import given
from fewlabels.schemas.base import Role
from fewlabels.schemas.studies import Study
from fewlabels.schemas.tokens import MadeToken, Token


class TokenCalls(Calls):
    def create_token(self, name: str, *, role: Role, study: Study | str | None = None) -> MadeToken:
        """`.token` cannot be had again. A client that makes a server's first token goes on with it."""
        request = {"name": name, "role": role, "study_id": None if study is None else id_of(study)}
        made = self._connection.post(MadeToken, "/v1/tokens", given(request))
        self._connection.adopt_if_anonymous(made.token)
        return made

    def tokens(self) -> list[Token]:
        """Oldest first, revoked ones too."""
        return list(self._connection.pages(Token, "/v1/tokens"))

    def revoke_token(self, token: Token | str) -> None:
        """By its id. The last admin cannot be revoked."""
        if (token_id := id_of(token)).startswith("fl_"):
            # In a path it would reach the logs.
            raise ValueError("That is a token's secret. Give its id, from tokens().")
        self._connection.send("DELETE", f"/v1/tokens/{token_id}")
