// Brings explorers to life on the static site. Python computed every curve; this only shows them.

const MARKERS = {
  o: "circle", s: "square", "^": "triangle", D: "diamond",
  v: "inverted_triangle", p: "hex", "*": "star",
};
const DASHES = { line: "solid", dashed: [8, 5], guide: [2, 5] };

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addControl(parent, { label, names, start, menu }, changed) {
  const row = add(parent, "label");
  const caption = add(row, "span", { textContent: `${label}: ` });
  const readout = add(caption, "b");
  const input = menu
    ? add(row, "select")
    : add(row, "input", { type: "range", min: 0, max: names.length - 1 });
  if (menu) names.forEach((textContent, value) => add(input, "option", { textContent, value }));
  const showValue = () => {
    if (menu) return;
    readout.textContent = names[input.value];
    input.setAttribute("aria-valuetext", names[input.value]);
  };
  input.value = start;
  input.oninput = () => (showValue(), changed());
  showValue();
  return input;
}

function newPlot(axes) {
  const range = (limits) =>
    limits ? new Bokeh.Range1d({ start: limits[0], end: limits[1] }) : new Bokeh.DataRange1d();
  const plot = Bokeh.Plotting.figure({
    height: 330,
    sizing_mode: "stretch_width",
    toolbar_location: null,
    tools: [],
    outline_line_color: null,
    min_border_right: 22,
    x_axis_label: axes.xlabel ?? "",
    y_axis_label: axes.ylabel ?? "",
    x_axis_type: axes.xscale ?? "linear",
    y_axis_type: axes.yscale ?? "linear",
    x_range: range(axes.xlim),
    y_range: range(axes.ylim),
  });
  for (const axis of [...plot.xaxes, ...plot.yaxes]) {
    axis.setv({
      axis_label_text_font_style: "normal",
      axis_label_text_font_size: "14px",
      major_label_text_font_size: "12px",
    });
  }
  return plot;
}

function addCurve(plot, [kind, color, marker]) {
  const source = new Bokeh.ColumnDataSource({ data: { x: [], y: [], low: [], high: [] } });
  const [x, y, low, high] = ["x", "y", "low", "high"].map((field) => ({ field }));
  if (kind === "points") {
    plot.segment({ x0: x, y0: low, x1: x, y1: high, source, line_color: color });
    plot.scatter({ x, y, source, color, size: 6, marker: MARKERS[marker] });
  } else {
    plot.line({ x, y, source, line_color: color, line_width: 2, line_dash: DASHES[kind] });
  }
  return source;
}

function mount(root) {
  const { controls, styles, axes, frames, arrays } = JSON.parse(root.lastElementChild.textContent);
  const card = document.createElement("div");
  card.className = "bb-live";
  root.prepend(card);
  const panel = add(card, "div", { className: "bb-controls" });
  const inputs = controls.map((control) => addControl(panel, control, update));
  const canvas = add(card, "div", { role: "img", ariaLabel: root.querySelector("img").alt });
  const legend = add(card, "ul", { className: "bb-legend" });
  const plot = newPlot(axes);
  root.sources = styles.map((style) => addCurve(plot, style));
  const drawable = (values, scale) => values.map((v) => (scale === "log" && v <= 0 ? NaN : v));

  function update() {
    const index = inputs.reduce((sum, input, i) => sum * controls[i].names.length + +input.value, 0);
    legend.replaceChildren();
    frames[index].forEach(([label, ...ids], i) => {
      const [x, y, error] = ids.map((id) => arrays[id]);
      const shifted = (sign) => drawable(y.map((v, j) => v + sign * error[j]), axes.yscale);
      root.sources[i].data = {
        x: drawable(x, axes.xscale), y: shifted(0), low: shifted(-1), high: shifted(1),
      };
      if (!label) return;
      const item = add(legend, "li", { textContent: label, className: `bb-key-${styles[i][0]}` });
      item.style.setProperty("--key", styles[i][1]);
    });
  }

  update();
  Bokeh.Plotting.show(plot, canvas);
}

addEventListener("DOMContentLoaded", () => {
  Bokeh.set_log_level("warn");
  document.querySelectorAll(".bb-explorer").forEach(mount);
});
