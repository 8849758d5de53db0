import json

import numpy as np
import pytest
from bs4 import BeautifulSoup
from ipywidgets import HBox
from traitlets import TraitError

from bbcore.plots import Diagram, line, points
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
    data = json.loads(html.script.string)["stored"]
    shown = [(data["pool"][frame[0][0]], data["pool"][frame[0][2]]) for frame in data["frames"]]
    assert shown == [(name, [1, 2**n]) for n in (1, 2, 3) for name in ("a", HOSTILE)]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda n, name: [line([1], [np.nan if n == 3 else 1])], "finite"),
        (lambda n, name: [line([1], [1])] * n, "same kinds"),
        (lambda n, name: [line([1], [1])] if n == 2 else Diagram((0, 1)), "same kinds"),
        (lambda n, name: [line(np.arange(1e5) * n, 1)], "fewer settings"),
    ],
)
def test_a_fault_at_any_setting_fails_the_build(static, function, words):
    with pytest.raises(ValueError, match=words):
        explore(function, CONTROLS, alt="")


def test_with_a_kernel_the_controls_call_the_function_and_errors_show():
    widget = explore(lambda n, name: powers(1 / (n - 1), name), CONTROLS, alt="").widget()
    replies = []
    widget.send = replies.append
    for setting in ([2, 0], [0, 0]):
        widget._handle_custom_msg({"view": 7, "setting": setting}, [])
    assert replies[0]["view"] == 7 and replies[0]["frame"][0][2] == (1, 1.4142)
    assert "ZeroDivisionError" in replies[1]["error"]


def test_widgets_fall_back_on_a_still_and_a_description():
    for widget in (walker("bimodal", 1), explore(powers, CONTROLS, alt="A rising line")):
        bundle = widget._repr_mimebundle_()
        assert "application/vnd.jupyter.widget-view+json" in bundle
        assert bundle["image/png"].startswith("iVBOR") and bundle["text/plain"].startswith("A ")


def test_a_widget_goes_in_a_box_and_the_error_says_how():
    shown = [walker(spacing=7), explore(powers, CONTROLS, alt="A rising line")]
    for one in shown:
        with pytest.raises(TraitError, match=r"use its \.widget\(\)"):
            HBox([one])
    left, right = HBox([one.widget() for one in shown]).children
    assert left.settings["spacing"] == 7 and right.spec["alt"] == "A rising line"


def test_a_build_calls_the_function_once_for_each_setting(static):
    calls = []
    explore(lambda n, name: calls.append((n, name)) or powers(n, name), CONTROLS, alt="")
    assert len(calls) == len(set(calls)) == 6


def test_a_function_that_returns_no_picture_is_named():
    with pytest.raises(TypeError, match="list of curves or a Diagram; got None"):
        explore(lambda n, name: None, CONTROLS, alt="")
    with pytest.raises(TypeError, match="no axes to set; got .*xlim"):
        explore(lambda n, name: Diagram((0, 1)), CONTROLS, alt="", xlim=(0, 1))


def test_a_start_is_found_through_rounding():
    assert Slider("p", np.linspace(0, 1, 11), 0.3).start == 3
    with pytest.raises(ValueError, match="start of 'p'"):
        Slider("p", np.linspace(0, 1, 11), 0.31)


def test_a_logarithmic_slider_has_round_values_and_holds_its_start():
    slider = Slider.logarithmic("p", 0.01, 1, 0.123, count=5)
    assert slider.values == [0.01, 0.032, 0.1, 0.123, 0.32, 1] and slider.start == 3
    assert Slider.logarithmic("ℓ", 1, 4).names == ["1", "2", "3", "4"]
    for arguments in [(0, 1), (2, 1), (1, 10, 11)]:
        with pytest.raises(ValueError, match="'p'"):
            Slider.logarithmic("p", *arguments)
