/** A canvas that is sharp at any size, and is drawn on in CSS pixels. */

/** @typedef {{left: number, top: number, width: number, height: number}} Box */

export class Surface {
  width = 0;
  height = 0;
  rem = 16;
  #family = "";

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  /** Clears it, and takes on the element's size. */
  begin() {
    const { canvas, context } = this;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    const [width, height] = [this.width, this.height].map((n) => Math.round(n * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const style = getComputedStyle(document.documentElement);
    [this.rem, this.#family] = [Number.parseFloat(style.fontSize), style.fontFamily];
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    context.textBaseline = "middle";
  }

  /**
   * @param {Box} box
   * @param {string} colour
   */
  fill({ left, top, width, height }, colour, alpha = 1, radius = 0) {
    const { context } = this;
    Object.assign(context, { fillStyle: colour, globalAlpha: alpha });
    context.beginPath();
    context.roundRect(left, top, width, height, radius);
    context.fill();
    context.globalAlpha = 1;
  }

  /**
   * A dashed line, just inside the box.
   * @param {Box} box
   * @param {string} colour
   * @param {number} radius
   */
  outline({ left, top, width, height }, colour, radius) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: 1.5 });
    context.setLineDash([4, 3]);
    context.beginPath();
    context.roundRect(left + 0.75, top + 0.75, width - 1.5, height - 1.5, radius);
    context.stroke();
  }

  /**
   * @param {number} size In rem.
   * @param {CanvasTextAlign} textAlign
   */
  font(size, textAlign, weight = 500) {
    const font = `${weight} ${size * this.rem}px ${this.#family}`;
    Object.assign(this.context, { font, textAlign });
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {string} colour
   * @param {number} [room] The width that it is squeezed into.
   */
  write(text, x, y, colour, room) {
    this.context.fillStyle = colour;
    this.context.fillText(text, x, y, room);
  }

  /**
   * Writes in the middle of a box, if it fits.
   * @param {string} text
   * @param {Box} box
   * @param {string} colour
   */
  caption(text, { left, top, width, height }, colour) {
    if (this.context.measureText(text).width + 0.2 * this.rem > width) return;
    this.write(text, left + width / 2, top + height / 2 + 0.04 * this.rem, colour);
  }

  /**
   * @param {Box} box
   * @param {() => void} draw
   */
  within({ left, top, width, height }, draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, width, height);
    this.context.clip();
    draw();
    this.context.restore();
  }
}
