"""A card as a visitor reads it."""

from components.views import PANELS

from ...states import state_of
from ..drawn import WARM

CALIBRATED = (
    f"{WARM}&lever1=0.24&lever2=0.2&offset1=305.4&offset2=-142.8&bias_offset=2.5&pickup1=1.2&pickup2=0.9"
    "&phase_offset=-25"
)


def words(part):
    if isinstance(part, list | tuple):
        return " ".join(" ".join(map(words, part)).split())
    return part.replace("\N{NO-BREAK SPACE}", " ") if isinstance(part, str) else words(part.children or "")


def card(name, query):
    return words(PANELS[name].content(state_of(query)))


def columns(name, query):
    """The card's exported table, in stored units."""
    return {column.name: list(column.values) for column in PANELS[name].table(state_of(query))}
