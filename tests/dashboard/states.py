from components.page.actions import perform
from components.page.link import read_link


def state_of(query=""):
    state, problems = read_link(query)
    assert not problems
    return state


def after(query, do, **arguments):
    """The state that an action leads to."""
    return perform(state_of(query), {"do": do, **arguments}).state
