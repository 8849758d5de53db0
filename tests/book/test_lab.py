"""Chapter 1 in a real JupyterLab, with a kernel."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect
from project import CHAPTERS

OPTIONS = """--no-browser --allow-root --ip=127.0.0.1 --expose-app-in-browser
--LabApp.news_url=None --LabApp.extension_manager=readonly
--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"""


@pytest.fixture
def lab_url(tmp_path):
    shutil.copy(CHAPTERS[0], tmp_path)
    token, runtime = secrets.token_hex(), tmp_path / "runtime"
    env = {
        **os.environ,
        "JUPYTER_TOKEN": token,
        "JUPYTER_RUNTIME_DIR": str(runtime),
        "JUPYTER_CONFIG_DIR": str(tmp_path / "config"),
    }
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS.split()]
    with subprocess.Popen(command, cwd=tmp_path, env=env) as server:
        try:
            for _ in range(600):
                if list(runtime.glob("jpserver-*.html")):
                    break
                time.sleep(0.1)
            info = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
            yield f"http://127.0.0.1:{info['port']}/lab/tree/{CHAPTERS[0].name}?token={token}"
        finally:
            server.terminate()


def test_the_widgets_are_live(lab_url, page):
    page.set_default_timeout(120_000)
    page.set_viewport_size({"width": 1280, "height": 12_000})  # Lab draws only what is in view
    page.goto(lab_url)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    expect(page.locator(".jp-RenderedMarkdown", has_text="Solution 1.1")).to_be_visible()
    expect(page.get_by_text("So each round takes two steps").last).to_be_hidden()
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    page.locator(".bb-walker [name=step]").click()
    page.locator(".bb-walker [name=reset]").click()
    page.locator(".bb-walker [name=step]").press("Enter")
    expect(page.locator(".bb-readout")).to_contain_text("t = 1, x = 1")

    picture = page.locator(".widget-html img")
    controls = page.locator(".widget-vbox :is(select, .noUi-target)")
    expect(controls).to_have_count(3)
    for control in controls.all():
        before = picture.get_attribute("src")
        if control.locator("option").count():
            control.select_option("random")
        else:
            control.click(position={"x": 3, "y": 2})
        expect(picture).not_to_have_attribute("src", before, timeout=30_000)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
