// The animated walker's controls and drawing. This file is appended to rule.js.

const SITE_WIDTH = 20;
const RAIL_GAP = 40;
const TRACE_STEPS = 2000; // older steps scroll off the trace
const SPEEDS = [2, 5, 15, 50, 200];

const options = (...names) => names.map((name) => `<option>${name}</option>`).join("");
const TEMPLATE = `
  <svg class="bb-track" role="img" aria-label="The walker on its track"></svg>
  <svg class="bb-trace" height="150" role="img" aria-label="Its position against time"></svg>
  <div class="bb-buttons">
    <button type="button" name="play"></button>
    <button type="button" name="step">Step</button>
    <button type="button" name="reset">Reset</button>
    <span class="bb-readout">t = 0</span>
  </div>
  <div class="bb-settings">
    <label>Layout <select name="layout">${options("periodic", "random", "bimodal")}</select></label>
    <label>Wall rule <select name="wall">${options("original", "modified")}</select></label>
    <label><span>Density c = <b data-for="spacing"></b></span>
      <input name="spacing" type="range" min="-20" max="-1"></label>
    <label><span>Burning p = <b data-for="p"></b></span>
      <input name="p" type="range" min="0" max="1" step="0.01"></label>
    <label><span>Load f = <b data-for="load"></b></span>
      <input name="load" type="range" min="-1" max="1" step="0.01"></label>
    <label><span>Switching σ = <b data-for="switch"></b></span>
      <input name="switch" type="range" min="0" max="1" step="0.01"></label>
    <label><span>Steps/s = <b data-for="speed"></b></span>
      <input name="speed" type="range" min="0" max="${SPEEDS.length - 1}" value="2"></label>
  </div>`;

const path = (kind, d) => `<path class="bb-${kind}" d="${d}"/>`;
const text = (x, y, anchor, words) =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
const cross = (x, y) => path("burnt", `M${x - 4} ${y - 4}l8 8m0 -8l-8 8`);

function loadArrow(x, y, load) {
  if (!load) return "";
  const way = -Math.sign(load); // a positive load pulls backwards
  const length = way * (12 + 40 * Math.abs(load));
  return path("load", `M${x} ${y}h${length}m${-5 * way} -4l${5 * way} 4l${-5 * way} 4`);
}

function linkPicture(burntAt, x, y) {
  if (burntAt === undefined) return path("link", `M${x} ${y}h${-SITE_WIDTH}`);
  if (burntAt === null) return path("intact", `M${x} ${y}a10 13 0 0 0 ${-SITE_WIDTH} 0`);
  return cross(x - SITE_WIDTH / 2, y);
}

function trackPicture(walk, shown, firstSite, width) {
  const at = (site) => (site - firstSite) * SITE_WIDTH;
  const level = (rail) => 48 + RAIL_GAP * (walk.rails.length - 1 - rail);
  const lastSite = firstSite + width / SITE_WIDTH + 1;
  layTrack(walk, lastSite);
  let svg = path("behind", `M0 14H${Math.max(0, at(walk.wall - 0.5))}V${level(0) + 12}H0z`);
  for (let site = Math.max(0, Math.floor(firstSite)); site <= lastSite; site++) {
    const x = at(site);
    walk.rails.forEach((bridges, rail) => {
      svg += linkPicture(bridges.get(site), x, level(rail));
      svg += `<circle cx="${x}" cy="${level(rail)}" r="2.5"/>`;
    });
    if (site % 5 === 0 && x > 12 && x < width - 16) svg += text(x, level(0) + 26, "middle", site);
  }
  const feet = level(shown.rail) - 6 - 9 * Math.abs(Math.sin(Math.PI * shown.x));
  svg += loadArrow(at(shown.x), feet - 23, walk.settings.load);
  return svg + path("mover", `M${at(shown.x)} ${feet}l-8 -17h16z`);
}

function tracePicture(walk, trace, width) {
  const [left, right, top, bottom] = [46, width - 8, 8, 130];
  const start = walk.t - trace.length + 1;
  const span = Math.min(TRACE_STEPS, Math.max(100, 100 * Math.ceil(walk.t / 100)));
  // A ladder's wall may be far behind, and is then left off the bottom.
  const low = Math.max(trace[0].wall, Math.min(...trace.map(({ x }) => x)) - 40);
  const height = 10 * Math.ceil((Math.max(...trace.map(({ x }) => x)) - low + 1) / 10);
  const across = (i) => (left + ((right - left) * i) / span).toFixed(1);
  const up = (x) => (bottom - ((bottom - top) * (x - low)) / height).toFixed(1);
  const walls = trace.map(({ wall }, i) => `H${across(i)}V${up(Math.max(wall, low))}`).join("");
  const burns = trace.map(({ x, burnt }, i) => (burnt ? `M${across(i)} ${up(x)}h0` : ""));
  return (
    path("behind", `M${left} ${bottom}${walls}V${bottom}z`) +
    path("link", `M${left} ${top}V${bottom}H${right}`) +
    path("path", "M" + trace.map(({ x }, i) => `${across(i)} ${up(x)}`).join("L")) +
    path("burns", burns.join("")) +
    text(left - 5, bottom, "end", low) +
    text(left - 5, top + 8, "end", low + height) +
    text(left - 5, (top + bottom) / 2 + 4, "end", "site x") +
    text(left, 146, "start", start) +
    text(right, 146, "end", start + span) +
    text((left + right) / 2, 146, "middle", "time t")
  );
}

// New elements make a browser restyle the page around them, which a phone cannot do at each frame.
function redraw(svg, markup) {
  if (svg.markup === markup) return;
  const draft = svg.cloneNode();
  draft.innerHTML = svg.markup = markup;
  const [shapes, wanted] = [[...svg.children], [...draft.children]];
  wanted.forEach((shape, i) => {
    const old = shapes[i];
    if (!old) return svg.append(shape);
    if (old.tagName !== shape.tagName) return old.replaceWith(shape);
    for (const { name, value } of shape.attributes) {
      if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
    if (old.textContent !== shape.textContent) old.firstChild.data = shape.textContent;
  });
  shapes.slice(wanted.length).forEach((shape) => shape.remove());
}

function render({ model, el }) {
  const root = document.createElement("div");
  root.className = "bb-walker bb-card bb-themed";
  root.innerHTML = TEMPLATE;
  el.prepend(root);
  const find = (selector) => root.querySelector(selector);
  const control = (name) => find(`[name="${name}"]`);
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const names = Object.keys(model.get("settings"));
  for (const name of ["wall", "load", "switch"]) {
    if (!names.includes(name)) control(name).closest("label").remove();
  }
  let walk, trace, firstSite, playing, frame, lastFrame, owed;
  let width = 600; // until it is told, since asking would lay out the whole page

  function draw(progress = 1) {
    const before = trace.at(-2) ?? trace[0];
    const between = (key) => before[key] + (walk[key] - before[key]) * (calm.matches ? 1 : progress);
    const shown = { x: between("x"), rail: between("rail") };
    const sites = width / SITE_WIDTH;
    firstSite = Math.max(-1.2, Math.min(shown.x - 2, Math.max(firstSite, shown.x - 0.7 * sites)));
    redraw(find(".bb-track"), trackPicture(walk, shown, firstSite, width));
    redraw(find(".bb-trace"), tracePicture(walk, trace, width));
    const drift = walk.t ? (walk.x / walk.t).toFixed(3) : "–";
    find(".bb-readout").firstChild.data = `t = ${walk.t}, x = ${walk.x}, x/t = ${drift}`;
  }

  function advance() {
    hop(walk);
    const { x, wall, rail, bridges, t } = walk;
    trace.push({ x, wall, rail, burnt: bridges.get(x) === t });
    if (trace.length > TRACE_STEPS + 1) trace.shift();
  }

  function tick(now) {
    // A long pause, as in a hidden tab, is not made up for.
    owed += (Math.min(now - (lastFrame ?? now), 100) / 1000) * SPEEDS[control("speed").value];
    lastFrame = now;
    const box = root.getBoundingClientRect();
    if (box.bottom > 0 && box.top < innerHeight) {
      for (; owed >= 1; owed -= 1) advance();
      draw(owed);
    }
    owed %= 1;
    frame = requestAnimationFrame(tick);
  }

  function setPlaying(value) {
    [playing, owed, lastFrame] = [value, 1, null];
    control("play").textContent = playing ? "Pause" : "Play";
    // Announce single steps to a screen reader, but not a stream of them.
    find(".bb-readout").setAttribute("aria-live", playing ? "off" : "polite");
    cancelAnimationFrame(frame);
    if (playing) frame = requestAnimationFrame(tick);
    else draw();
  }

  function show(name, words) {
    find(`[data-for="${name}"]`).textContent = words;
    control(name).setAttribute("aria-valuetext", words);
  }

  function reset() {
    const settings = {};
    for (const name of names) {
      const { type, value } = control(name);
      settings[name] = type === "range" ? +value : value;
      if (type === "range") show(name, value.replace("-", "−"));
    }
    settings.spacing *= -1; // the slider holds minus the spacing, so that c grows to the right
    show("spacing", settings.spacing > 1 ? `1/${settings.spacing}` : "1");
    walk = newWalk(settings);
    [trace, firstSite] = [[{ x: 0, wall: 0, rail: 0 }], -1.2];
    find(".bb-track").setAttribute("height", 38 + RAIL_GAP * walk.rails.length);
    draw();
  }

  for (const [name, value] of Object.entries(model.get("settings"))) {
    control(name).value = name === "spacing" ? -value : value;
    control(name).oninput = reset;
  }
  control("speed").oninput = () => show("speed", SPEEDS[control("speed").value]);
  control("speed").oninput();
  control("play").onclick = () => setPlaying(!playing);
  control("reset").onclick = reset;
  control("step").onclick = () => {
    advance();
    setPlaying(false);
  };
  root.onkeydown = (event) => event.stopPropagation(); // keep the host's shortcuts out
  calm.onchange = () => calm.matches && setPlaying(false);
  const resized = new ResizeObserver(() => {
    width = find(".bb-track").clientWidth || width;
    draw();
  });
  reset();
  setPlaying(!calm.matches);
  resized.observe(root);
  return () => {
    cancelAnimationFrame(frame);
    resized.disconnect();
  };
}

export default { render };
