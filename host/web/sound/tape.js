/** The latest sound, in memory of a fixed size. Places count samples from the very first. */

export const PEAK_STEP = 400; // samples for each value of the outline

export class Tape {
  end = 0;
  #ring;
  #lows;
  #highs;

  /** @param {number} capacity */
  constructor(capacity) {
    const steps = Math.ceil(capacity / PEAK_STEP) + 1;
    this.capacity = capacity;
    this.#ring = new Int16Array(capacity);
    this.#lows = new Int16Array(steps);
    this.#highs = new Int16Array(steps);
  }

  get start() {
    return Math.max(0, this.end - this.capacity);
  }

  /** @param {Int16Array} samples */
  append(samples) {
    for (let at = 0; at < samples.length; ) {
      const [place, into] = [this.end % this.capacity, this.end % PEAK_STEP];
      const part = samples.subarray(at, at + Math.min(PEAK_STEP - into, this.capacity - place));
      const step = Math.floor(this.end / PEAK_STEP) % this.#lows.length;
      let [low, high] = into ? [this.#lows[step], this.#highs[step]] : [part[0], part[0]];
      for (let i = 0; i < part.length; i++) {
        low = Math.min(low, part[i]);
        high = Math.max(high, part[i]);
      }
      [this.#lows[step], this.#highs[step]] = [low, high];
      this.#ring.set(part, place);
      this.end += part.length;
      at += part.length;
    }
  }

  /**
   * A copy of as much of that stretch as is still here.
   * @param {number} start
   * @param {number} end
   */
  slice(start, end) {
    const from = Math.max(Math.round(start), this.start);
    const copy = new Int16Array(Math.max(0, Math.min(Math.round(end), this.end) - from));
    const head = this.#ring.subarray(from % this.capacity).subarray(0, copy.length);
    copy.set(head);
    copy.set(this.#ring.subarray(0, copy.length - head.length), head.length);
    return copy;
  }

  /**
   * The largest swing, from peak to peak, in about that stretch. It reads only the outline.
   * @param {number} start
   * @param {number} end
   */
  swing(start, end) {
    let largest = 0;
    const last = Math.min(end, this.end) / PEAK_STEP;
    for (let step = Math.floor(Math.max(start, this.start) / PEAK_STEP); step < last; step++) {
      const at = step % this.#lows.length;
      largest = Math.max(largest, this.#highs[at] - this.#lows[at]);
    }
    return largest;
  }
}
