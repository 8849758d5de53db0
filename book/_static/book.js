// Whatever scrolls sideways must be reachable by keyboard. Equations are typeset late, and
// solutions open later still, so sizes are watched and not read once.
addEventListener("DOMContentLoaded", () => {
  const mark = ({ target }) => {
    if (target.scrollWidth > target.clientWidth + 1) target.tabIndex = 0;
  };
  const watcher = new ResizeObserver((entries) => entries.forEach(mark));
  const wide = "article :is(div.math, pre, .output, .pst-scrollable-table-container, dt.sig)";
  document.querySelectorAll(wide).forEach((element) => watcher.observe(element));
});

// A link follows what has moved, and opens the aside or the solution that it leads into.
function arrive() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!target) return;
  if (target.matches(".moved")) return location.replace(target.firstElementChild.href);
  const aside = target.closest("section.aside")?.querySelector(":scope > details");
  const closed = [aside, target.closest("article details")].filter((one) => one && !one.open);
  closed.forEach((details) => (details.open = true));
  if (closed.length) target.scrollIntoView();
}
addEventListener("DOMContentLoaded", arrive);
addEventListener("hashchange", arrive);

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll("section.aside > details:not([open])");
  closed.forEach((details) => (details.open = true));
  const restore = () => closed.forEach((details) => (details.open = false));
  addEventListener("afterprint", restore, { once: true });
});

// MathJax makes a tab stop of each formula, but in a question Tab must go from option to option.
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  document.querySelectorAll(".question mjx-container").forEach((one) => (one.tabIndex = -1));
});
