// Gives the values of the curve under the pointer.

const REACH = 24; // how far the pointer may be from a curve
const SNAP = 10; // a computed point this near is read in place of the line that joins two

// Returns the spot on the segment from `a` to `b` that is nearest to `pointer`.
function nearestOnSegment(a, b, pointer) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const along = ((pointer[0] - a[0]) * dx + (pointer[1] - a[1]) * dy) / (dx * dx + dy * dy);
  const share = Math.max(0, Math.min(1, along));
  return [a[0] + share * dx, a[1] + share * dy];
}

function readCurves({ readable, box: [left, top, width, height] }, pointer) {
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const inside = ([x, y]) => x > left - 1 && x < left + width + 1 && y > top - 1 && y < top + height + 1;
  let [best, least] = [null, REACH];
  for (const curve of readable) {
    const places = curve.x.map((x, i) => [curve.across.to(x), curve.up.to(curve.y[i])]);
    places.forEach((place, i) => {
      const before = curve.joined && i > 0 ? places[i - 1] : null;
      const spot = before && distance(before, place) > 0 ? nearestOnSegment(before, place, pointer) : place;
      // A marker wins over the line that runs through it.
      const miss = distance(spot, pointer) - (curve.joined ? 0 : 4);
      if (!(miss < least && inside(spot))) return;
      const index = before && distance(spot, before) < distance(spot, place) ? i - 1 : i;
      least = miss;
      best = distance(spot, places[index]) < SNAP && inside(places[index])
        ? { curve, spot: places[index], x: curve.x[index], y: curve.y[index], error: curve.error?.[index] }
        : { curve, spot, x: curve.across.from(spot[0]), y: curve.up.from(spot[1]) };
    });
  }
  return best;
}

function valuesText({ curve: { title, names }, x, y, error }) {
  const bar = error ? ` ± ${numberText(error, 2)}` : "";
  const lines = [title, `${names[0]}: ${numberText(x)}`, `${names[1]}: ${numberText(y)}${bar}`];
  return lines.filter(Boolean).join("\n");
}

// `current` returns the picture that `svg` shows. The result hides the values.
function followPointer(stage, svg, current) {
  const ring = add(stage, "div", { className: "bb-pointer bb-ring", hidden: true });
  const values = add(stage, "div", { className: "bb-pointer bb-values", hidden: true });
  const hide = () => (ring.hidden = values.hidden = true);
  svg.onpointerdown = svg.onpointermove = ({ clientX, clientY }) => {
    const [frame, outer] = [svg.getBoundingClientRect(), stage.getBoundingClientRect()];
    const zoom = frame.width / current().width;
    const found = readCurves(current(), [(clientX - frame.left) / zoom, (clientY - frame.top) / zoom]);
    ring.hidden = values.hidden = !found;
    if (!found) return;
    const enlarged = outer.width / stage.offsetWidth; // as on a slide
    const x = (found.spot[0] * zoom + frame.left - outer.left) / enlarged;
    const y = (found.spot[1] * zoom) / enlarged;
    values.textContent = valuesText(found);
    const { offsetWidth: width, offsetHeight: height } = values;
    Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
    values.style.left = `${Math.max(0, Math.min(x - width / 2, stage.offsetWidth - width))}px`;
    values.style.top = `${y > height + 14 ? y - height - 14 : y + 14}px`;
  };
  // A finger leaves as soon as it is lifted, before the values can be read.
  svg.onpointerleave = ({ pointerType }) => pointerType === "touch" || hide();
  return hide;
}
