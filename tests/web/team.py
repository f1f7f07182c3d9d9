"""A lead's steps towards a study with people in it, in the browser."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.web.browser import LAB_HOST, button, choose_file, watched_page

REGRESSION = "What does the result depend on"


def upload(page, name, table):
    page.goto("/")
    page.get_by_role("link", name="Upload a table").click()
    choose_file(page, name, table.to_csv())
    page.get_by_role("link", name="Continue").click()
    page.wait_for_url("**/new-study")


def start(page, goal, response):
    """The first two steps of a new study."""
    page.get_by_role("radio", name=goal).check()
    page.get_by_label("What is it called?").fill(response)


def invite(page, study_name, *names):
    """On a server without tokens. Gives each technician's sign-in link, and comes back to the page."""
    before, links = page.url, []
    page.get_by_role("link", name="People").click()
    page.get_by_label("Your name").fill("lead")
    button(page, "Make my token").click()
    expect(page.get_by_role("navigation", name="Site")).to_contain_text("lead · admin")
    for name in names:
        page.get_by_label("Name", exact=True).fill(name)
        page.get_by_label("May reach").select_option(label=f"Only {study_name}")
        button(page, "Make a token").click()
        expect(page.get_by_role("row", name=name)).to_be_visible()
        links.append(page.get_by_label("Sign-in link", exact=True).input_value())
    page.goto(before)
    return links


@contextmanager
def at_the_bench(browser, server, link, study_name, **device):
    """On the technician's own device, elsewhere on the lab's network."""
    url = server.url.replace("127.0.0.1", LAB_HOST)
    with watched_page(browser, url, refusals=True, **device) as page:
        page.goto(link.replace(server.url, url))
        button(page, "Sign in").click()
        page.get_by_role("link", name=f"Bench of {study_name}").click()
        page.wait_for_url("**/bench")
        yield page
