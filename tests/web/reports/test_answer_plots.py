"""An answer's picture and its words say what the answer says."""

import math
from xml.etree import ElementTree

import numpy as np
import pytest

from fewlabels.figures import Units
from fewlabels.schemas.questions import QuestionAnswer
from fewlabels.web.plots.answers import answer_panels
from fewlabels.web.shared.pages import templates
from tests.service.questions.judged import F1, draw, judged_study

QUESTIONS = [
    F1 | {"by": "site", "target_margin": 0.03},
    {"name": "gap", "kind": "auc", "prediction": "score", "versus": "grade"},
    {"name": "effect", "kind": "effect", "model": "logistic", "outcome": "ill", "adjust": ["site"]},
    {"name": "total", "kind": "total"},
]


def plotted(study, name):
    """Each line's interval and target, read off its axis by the ticks' labels."""
    svg = ElementTree.fromstring(study.lab.http.get(f"{study.path}/questions/{name}/answer.svg").text)
    scale, lines = math.log if name == "effect" else float, {}
    for block in svg.findall("{*}g"):
        ticks = block.find("{*}g[@text-anchor='middle']").findall("{*}text")[:-3]
        values = [scale(float(tick.text.replace("−", "-").strip("%").replace(",", ""))) for tick in ticks]
        axis = np.polyfit([float(tick.get("x")) for tick in ticks], values, 1)
        for line in block.findall(".//{*}circle/.."):
            low, high = line.find("{*}path").get("d").removeprefix("M").split(" 0H")
            band = [one.get(end) for one in line.findall("{*}line") for end in ("x1", "x2")]
            marks = [low, line.find("{*}circle").get("cx"), high, *band]
            lines[line.find("{*}title").text] = np.polyval(axis, list(map(float, marks)))
    return lines


def test_marks_read_off_the_axes_are_the_answers(sqlite_lab):
    study = judged_study(sqlite_lab, *QUESTIONS)
    assert "cannot be estimated" in study.lab.http.get(f"{study.path}/questions/f1/answer.svg").text
    study.measure(draw(study, 300))
    names = {
        "f1": ["site: north", "site: south"],
        "gap": ["score", "grade", "score less grade"],
        "effect": ["value", None, "site[south]"],
        "total": ["Whole pool"],
    }
    for name, labels in names.items():
        lines, found = plotted(study, name), study.get(f"/questions/{name}/answer")
        assert lines.keys() == set(labels) - {None}
        for label, item in zip(labels, found["items"], strict=True):
            ends = [(100 if name == "f1" else 1) * item[end] for end in ("ci_low", "estimate", "ci_high")]
            assert not label or lines[label][:3] == pytest.approx(ends, abs=(ends[2] - ends[0]) / 200)
        shape = QuestionAnswer.model_validate(found)
        html = templates.get_template("plots/effects.html").module.answer_plot(shape, answer_panels(shape))
        assert all(text in html for text in shape.worded(shape.main_items[0]))
    assert np.diff(plotted(study, "f1")["site: north"][3:]) == pytest.approx([6], abs=0.02)


@pytest.mark.parametrize(
    ("units", "span", "words", "margin"),
    [
        (Units("share"), (0.66, 0.712, 0.761), ("71.2%", "66.0% to 76.1%"), "±3 points"),
        (Units("share"), (0.85, 0.9997, 1), ("99.97%", "85.0% to 100.0%"), "±3 points"),
        (Units("points"), (-0.014, 0.031, 0.066), ("+3.1 points", "−1.4 to +6.6"), "±3 points"),
        (Units("ratio"), (1.1, 1.5, 2.05), ("1.50", "1.10 to 2.05"), "±3.05% of the ratio"),
        (
            Units("number", "mg"),
            (1000.1, 1000.3, 1000.9),
            ("1,000.30 mg", "1,000.10 to 1,000.90"),
            "±0.03 mg",
        ),
        (Units("number"), (1e7, 2e7, 3e7), ("20,000,000", "10,000,000 to 30,000,000"), "±0.03"),
    ],
)
def test_figures_are_worded_in_their_units(units, span, words, margin):
    assert (units.worded(*span), units.margin(0.03)) == (words, margin)
