// <place-map>: a map that the server draws. It can be dragged and zoomed, and a click on it
// adds "(latitude, longitude)" to the words in its field.

const MILES_PER_DEGREE = 69.094;
const [NARROWEST_MILES, WIDEST_MILES, FARTHEST_NORTH] = [0.2, 1_500, 85];
const ENLARGED = 1.25; // Drawn smaller and shown larger, so that names can be read.
const DRAG_PIXELS = 5;
const SETTLE_MS = 150;
const REFRESH_MS = 5_000;
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMS = { "+": 0.5, "=": 0.5, "-": 2 };
const NOT_WORDS = /\s*\(rough\)|\s*\(-?[\d.]+, -?[\d.]+\)\s*$|^[^a-z]*$|^\w+:\S+$/gi;

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

class PlaceMap extends HTMLElement {
  #wanted; // The frame that she has asked for. With none, the server chooses.
  #seeks = true; // Go to the place that she has typed, if it is found.
  #drawn;
  #grip;
  #timer;
  #request;
  #life;

  connectedCallback() {
    this.#life = new AbortController();
    this.view = this.querySelector(".view");
    this.field = document.getElementById(this.dataset.field);
    const on = (target, type, handle) =>
      target.addEventListener(type, handle, { signal: this.#life.signal, passive: false });
    on(this.field, "input", ({ detail }) => {
      this.#seeks = detail !== this;
      this.#drawSoon();
    });
    on(this, "click", ({ target }) => target.dataset.zoom && this.#zoom(+target.dataset.zoom));
    on(this.view, "pointerdown", (event) => this.#grasp(event));
    on(this.view, "pointermove", (event) => this.#drag(event));
    on(this.view, "pointerup", (event) => this.#release(event));
    on(this.view, "pointercancel", () => {
      this.#grip = undefined;
    });
    on(this.view, "wheel", (event) => this.#scroll(event));
    on(this.view, "keydown", (event) => this.#press(event));
    new ResizeObserver(() => this.#drawSoon()).observe(this.view);
  }

  disconnectedCallback() {
    this.#life.abort();
    this.#request?.abort();
    clearTimeout(this.#timer);
  }

  #drawSoon(delay = SETTLE_MS) {
    clearTimeout(this.#timer);
    this.#request?.abort();
    this.#timer = setTimeout(() => this.#draw(), delay);
  }

  async #draw() {
    if (!this.view.clientWidth || this.closest("details:not([open])")) return;
    const url = new URL(this.dataset.source, location);
    const query = {
      ...this.#wanted,
      width: Math.round(this.view.clientWidth / ENLARGED),
      height: Math.round(this.view.clientHeight / ENLARGED),
      place: this.field.value,
      seek: this.#seeks,
    };
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    this.#request = new AbortController();
    const { signal } = this.#request;
    const caption = this.querySelector(".caption");
    let said;
    try {
      const response = await fetch(url, { signal, headers: { "HX-Request": "true" } });
      if (!response.ok) throw new Error(response.statusText);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const map = page.querySelector(".map");
      const { latitude, longitude, miles } = map.dataset;
      this.#drawn = { latitude: +latitude, longitude: +longitude, miles: +miles };
      [this.#wanted, this.#seeks] = [this.#drawn, false];
      said = page.querySelector(".caption").textContent;
      this.view.replaceChildren(map);
    } catch {
      if (signal.aborted) return;
      said = "The map is not up to date: there is no answer from the server. Trying again.";
    }
    if (caption.textContent !== said) caption.textContent = said;
    this.#drawSoon(REFRESH_MS);
  }

  // Degrees east, and north, for each pixel to the right, and down.
  #degrees({ latitude, miles }) {
    const north = miles / this.view.clientWidth / MILES_PER_DEGREE;
    return [north / Math.cos((latitude * Math.PI) / 180), -north];
  }

  #positionAt(frame, right, down) {
    const [east, north] = this.#degrees(frame);
    return {
      latitude: clamp(frame.latitude + down * north, -FARTHEST_NORTH, FARTHEST_NORTH),
      longitude: clamp(frame.longitude + right * east, -180, 180),
    };
  }

  #fromMiddle({ clientX, clientY }) {
    const { left, top, width, height } = this.view.getBoundingClientRect();
    return [clientX - left - width / 2, clientY - top - height / 2];
  }

  // What is drawn moves at once, until the server's new drawing takes its place.
  #show(frame) {
    [this.#wanted, this.#seeks] = [frame, false];
    const [east, north] = this.#degrees(frame);
    const right = (this.#drawn.longitude - frame.longitude) / east;
    const down = (this.#drawn.latitude - frame.latitude) / north;
    const scale = this.#drawn.miles / frame.miles;
    this.view.firstElementChild.style.transform = `translate(${right}px, ${down}px) scale(${scale})`;
    this.#drawSoon();
  }

  #move(frame, right, down) {
    this.#show({ ...frame, ...this.#positionAt(frame, right, down) });
  }

  #zoom(factor, [right, down] = [0, 0]) {
    const frame = this.#wanted;
    if (!frame) return;
    const miles = clamp(frame.miles * factor, NARROWEST_MILES, WIDEST_MILES);
    const share = 1 - miles / frame.miles; // The spot under the pointer stays there.
    this.#show({ miles, ...this.#positionAt(frame, right * share, down * share) });
  }

  #pin(right, down) {
    const { latitude, longitude } = this.#positionAt(this.#wanted, right, down);
    const words = this.field.value.replace(NOT_WORDS, "").trim();
    this.field.value = `${words} (${latitude.toFixed(5)}, ${longitude.toFixed(5)})`.trim();
    this.field.dispatchEvent(new CustomEvent("input", { bubbles: true, detail: this }));
  }

  #grasp(event) {
    if (!this.#wanted || event.button || !event.isPrimary) return;
    this.#grip = { x: event.clientX, y: event.clientY, frame: this.#wanted };
    this.view.setPointerCapture(event.pointerId);
  }

  #drag({ clientX, clientY, isPrimary }) {
    const grip = this.#grip;
    if (!grip || !isPrimary) return;
    grip.hasMoved ||= Math.hypot(grip.x - clientX, grip.y - clientY) > DRAG_PIXELS;
    if (grip.hasMoved) this.#move(grip.frame, grip.x - clientX, grip.y - clientY);
  }

  #release(event) {
    if (this.#grip && !this.#grip.hasMoved) this.#pin(...this.#fromMiddle(event));
    this.#grip = undefined;
  }

  // In a form, the wheel scrolls the page until she has taken hold of the map.
  #scroll(event) {
    if (document.activeElement !== this.view && !this.closest(".large-map")) return;
    event.preventDefault();
    this.#zoom(2 ** clamp(event.deltaY / 200, -1, 1), this.#fromMiddle(event));
  }

  #press(event) {
    const [step, stride] = [STEPS[event.key], event.shiftKey ? 8 : 48];
    if (!this.#wanted || event.ctrlKey || event.metaKey) return;
    if (step) this.#move(this.#wanted, step[0] * stride, step[1] * stride);
    else if (event.key in ZOOMS) this.#zoom(ZOOMS[event.key]);
    else if (event.key === "Enter") this.#pin(0, 0);
    else return;
    event.preventDefault();
  }
}

customElements.define("place-map", PlaceMap);
