import os
import shutil

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from .visitor import Visitor, launch_chromium

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=200)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def need():
    def need(*programs):
        if missing := [program for program in programs if not shutil.which(program)]:
            pytest.skip(f"NOT TESTED: {', '.join(missing)} is not on PATH")

    return need


@pytest.fixture(scope="module")
def browser(need):
    need("chromium")
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def visit(browser):
    """Opens a page. A script error or a request to another origin fails the test, as does a console error."""
    visitors = []

    def visit(url, faults=False, **context):
        visitors.append(Visitor(browser, faults, **context))
        return visitors[-1].open(url)

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI allows no skipped test. {report.longrepr[-1]}"
    return report


def pytest_terminal_summary(terminalreporter):
    if skipped := terminalreporter.stats.get("skipped"):
        terminalreporter.section(f"{len(skipped)} TESTS DID NOT RUN: see the reasons below", "!", red=True, bold=True)
