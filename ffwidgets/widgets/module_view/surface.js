// Sends the pointer and the keys on a module's picture to Python, through a hidden text box.
// ipywidgets drops values while Python is busy, so each value repeats the events that it has not yet seen.
const root = this.closest(".ffw-surface");
if (root && !root.ffwReady) {
  root.ffwReady = true;
  const page = Math.random().toString(36).slice(2, 8), svg = () => root.querySelector("svg[data-seen]");
  let events = [], count = 0, pressed = false;
  const seen = () => {
    const [from, number] = svg().dataset.seen.split(" ");
    return from === page ? +number : 0;
  };
  const send = (kind, x = 0, y = 0) => {
    const last = seen(), box = root.querySelector(".ffw-events input");
    events = [...events.filter(event => event[0] > last).slice(-300), [++count, kind, +x.toFixed(3), +y.toFixed(3)]];
    box.value = JSON.stringify([page, events]);
    box.dispatchEvent(new Event("input", {bubbles: true}));
  };
  const follow = (kind, event) => {
    const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg().getScreenCTM().inverse());
    const size = +svg().dataset.cellSize;
    // The leaf or the shadow goes with the hand at once, and the rest follows when Python has solved it.
    root.style.setProperty("--hand-x", x);
    root.style.setProperty("--hand-y", y);
    send(kind, x / size, y / size);
  };
  const letGo = () => {
    if (!pressed && svg() && seen() === count) for (const axis of "xy") root.style.removeProperty(`--hand-${axis}`);
  };
  root.tabIndex = 0;
  root.setAttribute("role", "application");
  root.setAttribute("aria-label", "The module's cells. Arrow keys move the leaf, the shadow or the brush, and Space paints.");
  root.setAttribute("data-lm-suppress-shortcuts", "true");
  root.addEventListener("pointerdown", event => {
    if (event.button) return;
    pressed = true;
    root.setPointerCapture(event.pointerId);
    root.focus({preventScroll: true});
    delete root.dataset.keys;
    follow("press", event);
  });
  root.addEventListener("pointermove", event => pressed && follow("move", event));
  root.addEventListener("lostpointercapture", () => ((pressed = false), letGo()));
  root.addEventListener("mousedown", event => (event.preventDefault(), event.stopPropagation()));
  root.addEventListener("keyup", () => (root.dataset.keys = ""));
  root.addEventListener("keydown", event => {
    const step = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
    if (!step && event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    event.stopPropagation();
    root.dataset.keys = "";
    step ? send("step", ...step) : send("toggle");
  });
  new MutationObserver(letGo).observe(root, {childList: true, subtree: true});
}
