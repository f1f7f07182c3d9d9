"""Messages on pages name the page's controls, and no parameter of the API."""

import ast
import re
from importlib.resources import files
from pathlib import Path

import pytest

from fewlabels.web.shared.page_words import CONTROLS, plain
from tests.web.browser import button, choose_file, signed_in_page

PACKAGE = Path(str(files("fewlabels")))
FOLDERS = ("tables", "pool", "drawing", "inference", "stats", "service", "schemas")
NOT_BEHIND_PAGES = ("service/upkeep", "service/access", "service/base", "tables/writers")
PARAMETER = re.compile(r"\b[a-z]+=\S|`[a-z_]+`|(?<![\w'])(?!column_\d)[a-z]+_[a-z_]+\b")
# Refusals of requests that no page can make.
ONLY_FOR_PROGRAMS = (
    "`corrects` needs a value",
    "With several predictors, use",
    "With `trials` a reading",
    "Give either row_ids",
    "A value between two limits is over",
    "Give one of row_id",
    "strata needs stratify_by",
    "Only a weighted study takes",
)


def messages():
    """Every sentence, or part of one, in the source. `weighted` stands for whatever is filled in."""
    for path in (path for folder in FOLDERS for path in sorted((PACKAGE / folder).rglob("*.py"))):
        if path.relative_to(PACKAGE).as_posix().startswith(NOT_BEHIND_PAGES):
            continue
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        inner = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        inner |= {id(part) for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
        for node in nodes:
            if isinstance(node, ast.JoinedStr | ast.Constant) and id(node) not in inner:
                parts = node.values if isinstance(node, ast.JoinedStr) else [node]
                text = "".join(
                    str(one.value) if isinstance(one, ast.Constant) else "weighted" for one in parts
                )
                if " " in text and "\n" not in text and not text.startswith(ONLY_FOR_PROGRAMS):
                    yield text


def test_no_message_keeps_a_parameter():
    worded_for_programs = [text for text in messages() if PARAMETER.search(text)]
    assert len(worded_for_programs) > 50
    assert [plain(text) for text in worded_for_programs if PARAMETER.search(plain(text))] == []


def test_each_control_that_is_named_is_on_a_page():
    pages = "".join(path.read_text(encoding="utf-8") for path in (PACKAGE / "web").rglob("*.html"))
    assert [label for label in CONTROLS.values() if label not in pages] == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Set header=false if it is data.", "Set “First row” to “Data” if it is data."),
        ("Set keep_lines=4 to keep it.", "Set “Lines that are data after all” to 4 to keep it."),
        ("Use estimator=weighted.", "Use the weighted estimator."),
        ("Column 'skip_rows' has 3 missing cells.", "Column 'skip_rows' has 3 missing cells."),
    ],
)
def test_rewording(message, shown):
    assert plain(message) == shown


def test_scripts_word_messages_as_templates_do(browser, server, served_lab):
    study, every = served_lab.synthetic_study(), list(messages())
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        script = "texts => import('/static/shared/scripts/dom.js').then(({ plain }) => texts.map(plain))"
        assert page.evaluate(script, every) == [plain(text) for text in every]
        button(page, "Budget and target…").click()
        page.get_by_label("Target standard error").fill("0")
        page.keyboard.press("Enter")
        fault = page.locator("#limits [data-problem] p").inner_text()
        assert fault == "“Target standard error”: This should be greater than 0."
        page.goto("/upload")
        choose_file(page, "doses.csv", "id;dose\na;1,234\nb;2,345\n")
        assert "Say which under “Decimal mark”." in page.locator("[data-problem] p").first.inner_text()
        assert "Decimal mark" in page.locator(".asked").inner_text()
