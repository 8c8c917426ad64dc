"""Each test file gets a demo site of its own."""

import pytest

from tests.live import chromium, logged_in, serving


@pytest.fixture(scope="module")
def demo(demo_home):
    with serving(demo_home(), "--demo") as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, demo):
    """`visit("approver")` is a page on the demo. The test fails if any page had a script error."""
    pages = []

    def as_user(user):
        pages.append(logged_in(browser, demo, user))
        return pages[-1]

    yield as_user
    for page in pages:
        page.context.close()
    assert [problem for page in pages for problem in page.problems] == []
