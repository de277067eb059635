/** Runs on the audio thread, and only hands blocks of the microphone's sound to the page. */

const BLOCK = 1024;

class Capture extends AudioWorkletProcessor {
  #block = new Float32Array(BLOCK);
  #filled = 0;

  /** @param {Float32Array[][]} inputs */
  process([[sound]]) {
    for (const value of sound ?? []) {
      this.#block[this.#filled++] = value;
      if (this.#filled < BLOCK) continue;
      this.port.postMessage(this.#block);
      this.#filled = 0;
    }
    return true;
  }
}

registerProcessor("capture", Capture);
