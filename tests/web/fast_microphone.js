// Lets a test hand the page its microphone's blocks, at 8 kHz and as fast as it takes them.

const RealContext = AudioContext;
window.contexts = [];
AudioContext = class extends RealContext {
  constructor() {
    super({ sampleRate: 8000 });
    contexts.push(this);
  }

  createMediaStreamSource() {
    return { connect: ({ port }) => Object.assign(window, { port }) };
  }
};

window.feed = (data, times = 1) => {
  const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
  const values = Float32Array.from(new Int16Array(bytes.buffer), (sample) => sample / 32768);
  for (let time = 0; time < times; time++) {
    for (let at = 0; at < values.length; at += 4096) {
      port.onmessage({ data: values.subarray(at, at + 4096) });
    }
  }
};

const instantiate = WebAssembly.instantiate;
window.memories = [];
WebAssembly.instantiate = async (bytes) => {
  const made = await instantiate(bytes);
  memories.push(made.instance.exports.memory);
  return made;
};
