import asyncio

import pytest

from tests.lab import Lab
from tests.servers import Server
from tests.web.browser import ADMIN_TOKEN, chromium


@pytest.fixture(scope="session")
def browser_and_loop():
    """Playwright leaves its event loop marked as running, and no other test could then start one."""
    with chromium() as browser:
        loop = asyncio.get_running_loop()
        asyncio._set_running_loop(None)
        yield browser, loop
        asyncio._set_running_loop(loop)


@pytest.fixture(scope="module")
def browser(browser_and_loop):
    browser, loop = browser_and_loop
    asyncio._set_running_loop(loop)
    yield browser
    asyncio._set_running_loop(None)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A real server that asks for a token."""
    with Server(tmp_path_factory.mktemp("server"), admin_token=ADMIN_TOKEN) as server:
        yield server


@pytest.fixture
def served_lab(server):
    with server.client(ADMIN_TOKEN) as http:
        yield Lab(http)
