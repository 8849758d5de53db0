"""The colours of every picture, by name, and what each becomes on a dark page."""

# The hues are Okabe and Ito's, without their yellow, which is faint on white.
LIGHT = {
    "walker": "#0072b2",
    "burnt": "#d55e00",
    "intact": "#009e73",
    "pink": "#cc79a7",
    "gold": "#e69f00",
    "sky": "#56b4e9",
    "ink": "#000000",
    "grey": "#666666",
    "faint": "#b0b0b0",
    "shade": "#e8e8e8",
    "paper": "#ffffff",
    # Thin letters need a deeper shade than lines do.
    "pink-text": "#b04f86",
    "gold-text": "#9e6c00",
    "sky-text": "#2388c0",
}
DARK = {
    "walker": "#4fa8ef",
    "burnt": "#ff8a3d",
    "intact": "#2fc99b",
    "pink": "#e59cc6",
    "gold": "#f2cb57",
    "sky": "#b5e3fb",
    "ink": "#e6e6e6",
    "grey": "#a8a8a8",
    "faint": "#666b70",
    "shade": "#303337",
    "paper": "#121212",
}
DARK |= {f"{name}-text": DARK[name] for name in ("pink", "gold", "sky")}

# How this site, JupyterLab, Colab and VS Code say that they are dark
DARK_HOSTS = "[data-theme=dark],[data-jp-theme-light=false],[theme=dark],.vscode-dark"


def dark_colors() -> dict[str, str]:
    """Return what each of the book's colours, written as ``#rrggbb``, becomes on a dark page."""
    return {LIGHT[name]: DARK[name] for name in LIGHT}


def _variables(palette: dict[str, str]) -> str:
    return "".join(f"--bb-{name}:{color};" for name, color in palette.items())


def theme_css() -> str:
    """Return the rules by which an element of class `bb-themed` follows its page's theme.

    Pictures are drawn in the light colours, so that they also stand alone as files. The
    rules find each colour by its value and swap it.
    """
    rules = [
        f".bb-themed{{{_variables(LIGHT)}color-scheme:light}}",
        f"@media screen{{:is({DARK_HOSTS}) .bb-themed{{{_variables(DARK)}color-scheme:dark}}}}",
    ]
    for name, color in LIGHT.items():
        for paint in ("fill", "stroke"):
            rules.append(f'.bb-themed [{paint}="{color}"]{{{paint}:var(--bb-{name})}}')
    return "".join(rules)
