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
