// A port that keeps the Web Serial specification's rules, with the test at its other end.

class Port {
  heard = "";
  isOpen = false;
  refusal = null; // "choice" or "open"
  #gone = false;
  #readable = null;
  #writable = null;
  #incoming;

  async open({ baudRate }) {
    if (this.isOpen) throw new DOMException("The port is already open.", "InvalidStateError");
    if (this.refusal === "open") throw new DOMException("Failed to open.", "NetworkError");
    Object.assign(this, { isOpen: true, baudRate });
    this.#gone = false;
  }

  get readable() {
    if (!this.isOpen || this.#gone) return null;
    this.#readable ??= new ReadableStream({
      start: (controller) => (this.#incoming = controller),
      cancel: () => (this.#readable = null),
    });
    return this.#readable;
  }

  get writable() {
    if (!this.isOpen) return null;
    this.#writable ??= new WritableStream({
      write: (bytes) => {
        if (this.#gone) throw new DOMException("The device has been lost.", "NetworkError");
        this.heard += new TextDecoder().decode(bytes);
      },
    });
    return this.#writable;
  }

  async setSignals() {}

  async close() {
    if (this.#readable?.locked || this.#writable?.locked) throw new TypeError("A stream is locked.");
    this.isOpen = false;
    this.#readable = this.#writable = null;
  }

  /** In pieces that end anywhere. */
  say(data) {
    const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
    for (let at = 0; at < bytes.length; at += 997) this.#incoming.enqueue(bytes.slice(at, at + 997));
  }

  /** A NetworkError is for good; after any other there is a new stream. */
  fail(name) {
    this.#gone = name === "NetworkError";
    this.#readable = null;
    this.#incoming.error(new DOMException(name, name));
  }
}

window.port = new Port();
navigator.serial.requestPort = async () => {
  if (port.refusal === "choice") throw new DOMException("No port selected.", "NotFoundError");
  return port;
};
