"""Print the slowest response of any explorer's control on the built site."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

# From the input event to the second frame after it, by when the plot has been painted
TIME_CONTROLS = """async () => {
  const frame = () => new Promise(requestAnimationFrame), times = [];
  for (const control of document.querySelectorAll(".bb-controls :is(input, select)")) {
    control.scrollIntoView({behavior: "instant"});
    await new Promise((done) => setTimeout(done, 500));
    for (let value = 0; value <= (control.max ?? control.length - 1); value++) {
      const start = performance.now();
      control.value = value;
      control.dispatchEvent(new Event("input"));
      await frame(), await frame();
      times.push(performance.now() - start);
    }
  }
  return times;
}"""

if __name__ == "__main__":
    times = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for path in sorted(Path("_build/html/book").resolve().glob("[01]*.html")):
            page.goto(path.as_uri())
            page.evaluate("MathJax.startup.promise")
            times += page.evaluate(TIME_CONTROLS)
    times.sort()
    print(f"{len(times)} moves: median {times[len(times) // 2]:.0f} ms, slowest {times[-1]:.0f} ms")
