import json

import numpy as np
import pytest
from bs4 import BeautifulSoup

from bbcore.plots import line, points
from bbcore.widgets import Choice, Slider, explore, walker

HOSTILE = '</script><img src=x onerror="alert(1)">'
CONTROLS = {"n": Slider("power", [1, 2, 3], start=2), "name": Choice(HOSTILE, ["a", HOSTILE])}


def powers(n, name):
    return [line([1, 2], [1, 2**n], name), points([1], [n])]


@pytest.fixture
def static(monkeypatch):
    monkeypatch.setenv("BBCORE_STATIC", "1")


def test_the_page_holds_what_the_function_computed_and_text_stays_text(static):
    bundle = explore(powers, CONTROLS, alt=HOSTILE)._repr_mimebundle_()
    html = BeautifulSoup(bundle["text/html"], "html.parser")
    assert [image["alt"] for image in html.select("img")] == [HOSTILE]
    data = json.loads(html.script.string)
    shown = [(frame[0][0], data["arrays"][frame[0][2]]) for frame in data["frames"]]
    assert shown == [(name, [1, 2**n]) for n in (1, 2, 3) for name in ("a", HOSTILE)]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda n, name: [line([1], [np.nan if n == 3 else 1])], "finite"),
        (lambda n, name: [line([1], [1])] * n, "same kinds"),
        (lambda n, name: [line(np.arange(1e5) * n, 1)], "fewer settings"),
    ],
)
def test_a_fault_at_any_setting_fails_the_build(static, function, words):
    with pytest.raises(ValueError, match=words):
        explore(function, CONTROLS, alt="")


def test_with_a_kernel_the_controls_call_the_function_and_errors_show():
    box = explore(lambda n, name: powers(1 / (n - 1), name), CONTROLS, alt="")._live()
    slider, _, picture = box.children
    before = picture.value
    slider.index = 2
    assert picture.value.startswith("<img") and picture.value != before
    slider.index = 0
    assert "ZeroDivisionError" in picture.value


def test_widgets_fall_back_on_a_still_and_a_description():
    for widget in (walker("bimodal", 1), explore(powers, CONTROLS, alt="A rising line")):
        bundle = widget._repr_mimebundle_()
        assert "application/vnd.jupyter.widget-view+json" in bundle
        assert bundle["image/png"].startswith("iVBOR") and bundle["text/plain"].startswith("A ")
