// A slider after the WAI-ARIA pattern. With dcc.Slider each move ran through Dash's store, which took longer
// than computing, sending and painting the frame.
import { make } from "../base/dom.mjs";
/** @import { Track } from "../base/types.mjs" */

/** @type {Record<string, number>} */
const KEY_STEPS = {
  ArrowRight: 1,
  ArrowUp: 1,
  ArrowLeft: -1,
  ArrowDown: -1,
  PageUp: 10,
  PageDown: -10,
  Home: -Infinity,
  End: Infinity,
};

export class Slider {
  track = { min: 0, max: 1, step: 1, scale: 1, zero: 0, suffix: "" };
  value = 0;

  /**
   * @param {HTMLElement} rail
   * @param {(shown: number, stored: number) => void} onMove
   * @param {(held: boolean) => void} onHold Hears of the pointer going down and up.
   */
  constructor(rail, onMove, onHold) {
    this.onMove = onMove;
    this.thumb = rail.appendChild(make("span", { tabIndex: 0 }));
    this.thumb.setAttribute("role", "slider");

    /** @type {((x: number) => number) | null} */
    let fractionAt = null;
    rail.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      event.preventDefault();
      this.thumb.focus(/** @type {FocusOptions} */ ({ preventScroll: true, focusVisible: false }));
      rail.setPointerCapture(event.pointerId);
      const { left, width } = rail.getBoundingClientRect();
      const onThumb = event.target === this.thumb;
      const grip = onThumb ? event.clientX - left - this.fraction * width : 0;
      fractionAt = (x) => (x - grip - left) / width;
      onHold(true);
      if (!onThumb) this.moveAlong(fractionAt(event.clientX)); // a tap on the thumb keeps an exact value
    });
    rail.addEventListener("pointermove", ({ clientX }) => fractionAt && this.moveAlong(fractionAt(clientX)));
    rail.addEventListener("lostpointercapture", () => {
      fractionAt = null;
      onHold(false);
    });
    this.thumb.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_STEPS) || event.altKey || event.metaKey) return; // Alt+← is the browser's Back
      event.preventDefault();
      this.moveTo(this.value + KEY_STEPS[event.key] * (event.shiftKey ? 10 : 1) * this.track.step);
    });
  }

  get fraction() {
    const { min, max } = this.track;
    return Math.min(1, Math.max(0, (this.value - min) / (max - min)));
  }

  /** Take the range and value from the server. @param {Track} track */
  set(track) {
    this.track = track;
    this.value = track.value;
    for (const [attribute, text] of Object.entries({ label: track.name, valuemin: track.min, valuemax: track.max })) {
      this.thumb.setAttribute(`aria-${attribute}`, `${text}`);
    }
    this.draw();
  }

  /** @param {number} fraction */
  moveAlong(fraction) {
    this.moveTo(this.track.min + fraction * (this.track.max - this.track.min));
  }

  /** @param {number} wanted */
  moveTo(wanted) {
    const { min, max, step, zero, scale } = this.track;
    const value = Number(Math.min(max, Math.max(min, Math.round(wanted / step) * step)).toPrecision(12));
    if (value === this.value) return;
    this.value = value;
    this.draw();
    this.onMove(value, (value - zero) / scale);
  }

  draw() {
    this.thumb.style.left = `${100 * this.fraction}%`;
    this.thumb.setAttribute("aria-valuenow", `${this.value}`);
    this.thumb.setAttribute("aria-valuetext", `${Number(this.value.toPrecision(9))}${this.track.suffix}`);
  }
}
