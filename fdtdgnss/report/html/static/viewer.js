// Two panes that turn together, for the geometry and the pattern, and their controls.

const FIRST_EYE = { theta: 62, phi: -60 };
const DEGREES_PER_PIXEL = 0.45;
const KEY_PIXELS = 20;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

class Viewer {
  constructor(root) {
    this.views = JSON.parse(root.querySelector("script").textContent);
    this.panes = [...root.querySelectorAll("canvas")].map((canvas) => new Pane(canvas));
    this.results = root.querySelector("[data-choice=result]");
    this.patterns = root.querySelector("[data-choice=pattern]");
    this.eye = FIRST_EYE;

    this.results.addEventListener("change", () => this.showResult());
    this.patterns.addEventListener("change", () => this.showPattern());
    for (const button of root.querySelectorAll("[data-key]")) {
      button.addEventListener("click", () => this.press(button.dataset.key, this.panes));
    }
    for (const pane of this.panes) {
      this.followPointers(pane);
      this.followWheelAndKeys(pane);
      new ResizeObserver(() => this.redraw()).observe(pane.canvas);
    }
    root.querySelector(".live").hidden = !this.views.some((v) => v.geometry || v.patterns.length);
    this.showResult();
    this.draw(); // at once, for a page that is printed before it is ever shown
  }

  showResult() {
    const { geometry, patterns } = this.views[this.results.selectedIndex];
    const chosen = this.patterns.value;
    const options = patterns.map(({ name }) => new Option(name, name, false, name === chosen));
    this.patterns.replaceChildren(...options);
    this.patterns.hidden = !patterns.length;
    this.panes[0].show(geometry && geometryShape(geometry));
    this.showPattern();
  }

  showPattern() {
    const { patterns, shades } = this.views[this.results.selectedIndex];
    const pattern = patterns[this.patterns.selectedIndex];
    this.panes[1].show(pattern && patternShape(pattern, shades));
    this.redraw();
  }

  draw() {
    this.panes.forEach((pane) => pane.draw(this.eye));
  }

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  drag(pane, dx, dy, isShifted) {
    if (isShifted) return pane.move(dx, dy);
    const theta = Math.min(Math.max(this.eye.theta - dy * DEGREES_PER_PIXEL, 0), 180);
    this.eye = { theta, phi: this.eye.phi - dx * DEGREES_PER_PIXEL };
  }

  // Whether the key means anything here.
  press(key, panes, isShifted = false) {
    if (key in ARROWS) this.drag(panes[0], ...ARROWS[key].map((d) => d * KEY_PIXELS), isShifted);
    else if (key === "+" || key === "=") panes.forEach((pane) => pane.magnify(1.25));
    else if (key === "-") panes.forEach((pane) => pane.magnify(0.8));
    else if (key === "t") this.eye = { theta: 0, phi: -90 };
    else if (key === "s") this.eye = { theta: 90, phi: -90 };
    else if (key === "0") {
      this.eye = FIRST_EYE;
      this.panes.forEach((pane) => pane.reset());
    } else return false;
    this.redraw();
    return true;
  }

  followPointers(pane) {
    const held = new Map();
    const on = (type, listener) => pane.canvas.addEventListener(type, listener);
    on("pointerdown", (event) => {
      if (event.button) return;
      pane.canvas.setPointerCapture(event.pointerId);
      held.set(event.pointerId, [event.clientX, event.clientY]);
    });
    on("pointerup", (event) => held.delete(event.pointerId));
    on("pointercancel", (event) => held.delete(event.pointerId));
    on("pointermove", (event) => {
      const before = held.get(event.pointerId);
      if (!before) return;
      const now = [event.clientX, event.clientY];
      const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
      const other = [...held.values()].find((place) => place !== before);
      if (other) {
        const span = ([x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
        pane.magnify(span(now) / span(before));
        pane.move(dx / 2, dy / 2);
      } else {
        this.drag(pane, dx, dy, event.shiftKey);
      }
      held.set(event.pointerId, now);
      this.redraw();
    });
  }

  followWheelAndKeys(pane) {
    const zoom = (event) => {
      // Otherwise the view would catch a reader who only scrolls past. A touchpad's pinch has Ctrl.
      if (!pane.canvas.matches(":focus") && !event.ctrlKey) return;
      event.preventDefault();
      pane.magnify(Math.exp(-event.deltaY / (event.deltaMode ? 15 : 500)));
      this.redraw();
    };
    pane.canvas.addEventListener("wheel", zoom, { passive: false });
    pane.canvas.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (!this.press(event.key, [pane], event.shiftKey)) return;
      event.preventDefault();
      event.stopPropagation(); // a notebook has its own use for these keys
    });
  }
}

// A notebook runs this once for each result that it shows.
for (const root of document.querySelectorAll(".fdtdgnss .viewer")) root.viewer ??= new Viewer(root);
