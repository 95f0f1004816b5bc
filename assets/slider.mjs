// A slider after the WAI-ARIA pattern. With dcc.Slider each move ran through Dash's store, which took longer
// than computing, sending and painting the frame.

const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10, Home: -Infinity, End: Infinity };

export class Slider {
  /** `onMove(value)` hears of each new value, and `onHold(held)` of the pointer going down and up. */
  constructor(track, onMove, onHold) {
    this.onMove = onMove;
    this.thumb = track.appendChild(Object.assign(document.createElement("span"), { tabIndex: 0 }));
    this.thumb.setAttribute("role", "slider");

    let valueAt = null;
    track.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      event.preventDefault();
      this.thumb.focus({ preventScroll: true, focusVisible: false });
      track.setPointerCapture(event.pointerId);
      const { left, width } = track.getBoundingClientRect();
      const onThumb = event.target === this.thumb;
      const grip = onThumb ? event.clientX - left - this.fraction * width : 0;
      valueAt = (x) => this.min + ((x - grip - left) / width) * (this.max - this.min);
      onHold(true);
      if (!onThumb) this.moveTo(valueAt(event.clientX)); // a tap on the thumb keeps an exact value
    });
    track.addEventListener("pointermove", ({ clientX }) => valueAt && this.moveTo(valueAt(clientX)));
    track.addEventListener("lostpointercapture", () => {
      valueAt = null;
      onHold(false);
    });
    this.thumb.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_STEPS)) return;
      event.preventDefault();
      this.moveTo(this.value + KEY_STEPS[event.key] * (event.shiftKey ? 10 : 1) * this.step);
    });
  }

  get fraction() {
    return Math.min(1, Math.max(0, (this.value - this.min) / (this.max - this.min)));
  }

  /** Take the range and value from the server. */
  set({ min, max, step, value, name, suffix }) {
    Object.assign(this, { min, max, step, value, suffix });
    for (const [attribute, text] of Object.entries({ label: name, valuemin: min, valuemax: max })) {
      this.thumb.setAttribute(`aria-${attribute}`, text);
    }
    this.draw();
  }

  moveTo(wanted) {
    const snapped = Math.min(this.max, Math.max(this.min, Math.round(wanted / this.step) * this.step));
    const value = Number(snapped.toPrecision(12));
    if (value === this.value) return;
    this.value = value;
    this.draw();
    this.onMove(value);
  }

  draw() {
    this.thumb.style.left = `${100 * this.fraction}%`;
    this.thumb.setAttribute("aria-valuenow", this.value);
    this.thumb.setAttribute("aria-valuetext", `${Number(this.value.toPrecision(7))}${this.suffix}`);
  }
}
