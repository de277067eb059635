/** Unpacks what deploy/web/document.py has put into the page. */

/** @param {string} text */
export const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

/** @param {string} text Compressed by gzip, in base64. */
export function unpack(text) {
  const compressed = new Blob([fromBase64(text)]).stream();
  return new Response(compressed.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/** @param {string} text The steps from each sample to the next: all low bytes, then all high. */
export async function unpackSound(text) {
  const bytes = new Uint8Array(await unpack(text));
  const samples = new Int16Array(bytes.length / 2);
  for (let at = 0; at < samples.length; at++) {
    samples[at] = (samples[at - 1] ?? 0) + bytes[at] + 256 * bytes[samples.length + at];
  }
  return samples;
}
