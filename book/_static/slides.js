// Starts a deck. A slide is 720 high, and as wide as the screen allows from 4:3 to 16:9.

const HEIGHT = 720;
const width = () => Math.min(1280, Math.max(960, Math.round((HEIGHT * innerWidth) / innerHeight)));

Reveal.initialize({
  width: width(),
  height: HEIGHT,
  margin: 0,
  maxScale: 6,
  center: false,
  controls: false,
  hash: true,
  transition: "none",
  scrollActivationWidth: null,
  plugins: [RevealNotes],
});
addEventListener("resize", () => Reveal.configure({ width: width() }));
document.body.classList.toggle("with-notes", new URLSearchParams(location.search).has("showNotes"));

for (const picture of document.querySelectorAll(".live .picture")) {
  keepFitted(picture, picture.parentElement);
}

// A control keeps the keys while it has the focus. After a click, the deck should have them.
addEventListener("click", ({ target, detail }) => {
  if (detail && target.matches(".bb-card :is(input, button)")) target.blur();
});
addEventListener("change", ({ target }) => target.matches("select:hover") && target.blur());

// A presenter's clicker sends these two, and must work whatever has the focus.
addEventListener("keydown", (event) => {
  const move = { PageDown: Reveal.next, PageUp: Reveal.prev }[event.key];
  if (!move || !event.target.closest(".bb-card")) return;
  event.preventDefault();
  event.target.blur();
  move();
}, { capture: true });
