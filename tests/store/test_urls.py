from contextlib import closing

import pytest

from fewlabels.store.database import Database
from fewlabels.store.errors import StoreError
from fewlabels.store.migrate import migrate
from fewlabels.store.urls import parse_url


@pytest.mark.parametrize(
    "text",
    [
        "host=db dbname=x password=hunter2",
        "sslmode=require dbname = x",
        "postgresql:/x",
        "postgres:x",
        "postgresql//me:hunter2@db/x",
        "sqlite:lab.db",
        "postgresql://me:pass@hunter2@db/x",
    ],
)
def test_a_mistyped_database_is_refused_without_being_shown(text):
    with pytest.raises(StoreError) as caught:
        parse_url(text)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize("name", ["postgres.db", "postgres/lab.db", "run=3.db", "ghost=1.db"])
def test_a_file_may_have_a_name_like_those(name):
    assert parse_url(name).database.endswith(name)


def test_a_file_with_a_refused_name_still_opens_by_url():
    assert parse_url("sqlite:///host=db dbname=x").database.endswith("/host=db dbname=x")


@pytest.mark.parametrize("form", ["me:hunter2@/x?", "me@/x?password=hunter2&", "me@/x?sslpassword=hunter2&"])
def test_no_password_is_in_an_error(form, tmp_path):
    # The socket would be in this folder, which is empty.
    database = Database(f"postgresql://{form}host={tmp_path}")
    with closing(database), pytest.raises(StoreError, match="cannot be opened") as caught:
        migrate(database)
    assert "hunter2" not in str(caught.value) + database.name
