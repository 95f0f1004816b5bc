"""The colours of the page and its plots. Orange always means 0 and blue π; nothing else is either."""

from functools import lru_cache

from .layers import Stop

THEMES = {
    "light": {
        "page": "#f3f3f1",
        "panel": "#ffffff",
        "line": "#dcdcd8",
        "ink": "#1e2022",
        "muted": "#64666a",
        "faint": "#b4b6b8",
        "zero": "#f28a12",
        "zero-ink": "#a34c00",
        "pi": "#2f6fdc",
        "pi-ink": "#123f96",
        "green": "#14795a",
        "purple": "#8a3596",
        "lilac": "#e59ad2",
        "orchid": "#b856ab",
        "plum": "#571f68",
        "deep": "#220b30",
        "alarm": "#b3203c",
    },
    "dark": {
        "page": "#111213",
        "panel": "#1b1c1e",
        "line": "#36383b",
        "ink": "#e9e9e7",
        "muted": "#a3a5a8",
        "faint": "#5b5d61",
        "zero": "#e8830f",
        "zero-ink": "#ffc078",
        "pi": "#3d7df0",
        "pi-ink": "#a9c8ff",
        "green": "#52cfa2",
        "purple": "#d990e4",
        "lilac": "#7c2f8c",
        "orchid": "#b158be",
        "plum": "#efc3f0",
        "deep": "#fff5fb",
        "alarm": "#ff8fa0",
    },
}


def rgba(theme: str, color: str, alpha: float = 1.0) -> tuple[int, int, int, float]:
    red, green, blue = bytes.fromhex(THEMES[theme][color][1:])
    return red, green, blue, round(alpha, 3)


@lru_cache(maxsize=1024)
def css_color(theme: str, color: str, alpha: float = 1.0) -> str:
    return "rgba({},{},{},{:g})".format(*rgba(theme, color, alpha))


def css_gradient(theme: str, stops: list[Stop]) -> str:
    colors = ",".join(f"{css_color(theme, color, alpha)} {position:.1%}" for position, color, alpha in stops)
    return f"linear-gradient(90deg,{colors})"


def css_variables() -> str:
    """The same colours for the style sheets."""
    selectors = {"light": ":root", "dark": ":root[data-theme=dark]"}
    return "".join(
        f"{selectors[theme]}{{color-scheme:{theme};{''.join(f'--{name}:{value};' for name, value in colors.items())}}}"
        for theme, colors in THEMES.items()
    )
