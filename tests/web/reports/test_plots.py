"""The plots say what the fit says."""

import math
from xml.etree import ElementTree

import numpy as np
import pytest

from fewlabels.figures import figure, interval, round_figure
from fewlabels.web.plots.axes import Axis
from tests.lab import problem, synthetic_table


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


@pytest.mark.parametrize(("family", "scale"), [("linear", float), ("poisson", math.log)])
def test_a_dot_read_off_the_axis_is_the_coefficient_for_its_step(sqlite_lab, family, scale):
    table = synthetic_table()
    study = sqlite_lab.study(
        sqlite_lab.upload(table[["x", "solvent"]].assign(z=200 * table.z)), family, table[family]
    )
    study.measure(study.draw(size=80, seed=0))
    svg = ElementTree.fromstring(sqlite_lab.http.get(f"{study.path}/coefficients.svg?level=0.9").text)
    ticks = svg.find(".//{*}g[@text-anchor='middle']").findall("{*}text")[:-3]
    axis = np.polyfit(
        [float(tick.get("x")) for tick in ticks], [scale(number(tick.text)) for tick in ticks], 1
    )
    lines = svg.findall(".//{*}circle/..")

    for line, coefficient in zip(lines, study.fit(level=0.9)["coefficients"][1:], strict=True):
        step, suffix = (100, " per 100") if coefficient["term"] == "z" else (1, "")
        name, estimate, _ = ("".join(text.itertext()) for text in line.findall("{*}text"))
        low, high = line.find("{*}path").get("d").removeprefix("M").split(" 0H")
        read = np.polyval(axis, [float(low), float(line.find("{*}circle").get("cx")), float(high)])
        expected = [step * coefficient[key] for key in ("ci_low", "estimate", "ci_high")]
        assert name == coefficient["term"] + suffix
        assert [*read, scale(number(estimate))] == pytest.approx([*expected, expected[1]], abs=0.006)


def test_the_plot_is_sent_again_only_after_a_change(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    path = f"{study.path}/coefficients.svg"
    problem(sqlite_lab.http.get(path), 409, "too_few_measurements")
    study.measure(study.draw())
    first = sqlite_lab.http.get(path)
    known = {"If-None-Match": first.headers["etag"]}
    assert first.headers["content-type"] == "image/svg+xml"
    assert sqlite_lab.http.get(path, headers=known).status_code == 304
    study.measure(study.draw())
    assert "60 measured rows" in sqlite_lab.http.get(path, headers=known).text


@pytest.mark.parametrize(
    "values", [(0, 0), (5, 5), (0, 1e-12), (-3e99, 1e100), (1000.001, 1000.002), (-1, 2)]
)
def test_ticks_are_distinct_and_where_they_say(values):
    axis = Axis.around(values, 0, 500)
    ticks = axis.ticks()
    assert 2 <= len({tick.label for tick in ticks}) == len(ticks) <= 8
    assert [axis.place(number(tick.label)) for tick in ticks] == pytest.approx([t.at for t in ticks], abs=0.2)


@pytest.mark.parametrize("values", [(0, 0.001), (-0.5, 0.5), (0, 3), (-9, 2), (-300, 900), (-1e9, 1e9)])
def test_a_ratio_axis_always_marks_no_effect(values):
    axis = Axis.around(values, 0, 500)
    ticks = axis.ratio_ticks()
    assert (axis.place(0), "1") in ticks
    assert len({tick.label for tick in ticks}) == len(ticks) <= 9


@pytest.mark.parametrize(
    ("value", "shown", "rounded"),
    [
        (0.0, "0", "0"),
        (-0.5, "−0.500", "−0.5"),
        (99.96, "100", "100"),
        (12345.6, "12,346", "12,346"),
        (1e-10, "1.00e−10", "1e−10"),
        (2.5e20, "2.50e20", "2.5e20"),
    ],
)
def test_figures(value, shown, rounded):
    assert (figure(value), round_figure(value)) == (shown, rounded)


def test_a_narrow_interval_gets_more_digits():
    assert (interval(2.691, 4.012), interval(1.0012, 1.0034)) == ("2.69 to 4.01", "1.0012 to 1.0034")
