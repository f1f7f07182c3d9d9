"""Dark mode. `assert_accessible` checks each page's contrast in both schemes."""

import re
from importlib.resources import files

from tests.web.browser import signed_in_page

WEB = files("fewlabels.web")
COLOUR = r"#(?:[0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})(?![\w-])"


def test_no_style_sheet_has_a_colour_that_ignores_the_scheme():
    sheets = {path.name: path.read_text(encoding="utf-8") for path in WEB.glob("**/*.css")}
    assert {name for name, text in sheets.items() if re.search(COLOUR, text)} == {"colours.css", "marks.css"}


def test_every_colour_of_a_plot_has_a_dark_one():
    used = {one for path in WEB.glob("plots/*.[hs]*") for one in re.findall(COLOUR, path.read_text("utf-8"))}
    assert used and used <= set(re.findall(f'="({COLOUR})"', (WEB / "plots/marks.css").read_text("utf-8")))


def test_the_page_and_the_plot_as_a_file_follow_the_browser_but_paper_is_light(browser, server, served_lab):
    def brightness(selector, name):
        colour = page.locator(selector).first.evaluate(f"one => getComputedStyle(one).{name}")
        return sum(map(int, re.findall(r"\d+", colour)[:3])) / 3

    study = served_lab.synthetic_study()
    study.measure(study.draw())
    with signed_in_page(browser, server, f"/studies/{study.id}") as page:
        for path, ground, mark in (
            (f"/studies/{study.id}", (".card:has(.effects)", "backgroundColor"), (".effects .term", "color")),
            (f"{study.path}/coefficients.svg", ("svg > rect", "fill"), ("text:has-text('solvent')", "fill")),
        ):
            page.goto(path)
            for media, scheme in (("screen", "light"), ("screen", "dark"), ("print", "dark")):
                page.emulate_media(media=media, color_scheme=scheme)
                is_dark = (media, scheme) == ("screen", "dark")
                assert (brightness(*ground) < 60) == is_dark
                assert (brightness(*mark) > 150) == is_dark
