import yaml

from tests.api.openapi_text import openapi_text
from tests.operations.fuzzing import DOCUMENT, fuzz


def test_the_committed_document_is_current():
    assert DOCUMENT.read_text(encoding="utf-8") == openapi_text(), "Run `make openapi`."


def test_every_operation_and_parameter_is_described():
    for path, operations in yaml.safe_load(DOCUMENT.read_text(encoding="utf-8"))["paths"].items():
        for operation in operations.values():
            assert all(part.get("description") for part in [operation, *operation.get("parameters", [])]), (
                path
            )


def test_generated_requests_meet_no_500_and_no_answer_outside_the_schema(database_url, tmp_path):
    assert "generated" in fuzz(tmp_path, database_url, examples=3, seed=1, phases="examples,fuzzing")
