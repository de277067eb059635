/** Zip files. They are written without compression, which would gain little on sound. */

import { crc32 } from "../crc32.js";
import { Problem } from "../notice.js";

const [LOCAL_HEADER, CENTRAL_HEADER, ZIP_END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [STORED, DEFLATED] = [0, 8];
const [ZIP_VERSION, UTF8_NAMES] = [20, 1 << 11];
const [MOST_ZIP_FILES, MOST_ZIP_BYTES] = [2 ** 16 - 1, 2 ** 32 - 1];

const u16 = (/** @type {number[]} */ ...values) => Uint16Array.from(values);
const u32 = (/** @type {number[]} */ ...values) => Uint32Array.from(values);

/** The time and the date, as MS-DOS packed them. @param {Date} at */
function dosTime(at) {
  return u16(
    (at.getHours() << 11) | (at.getMinutes() << 5) | (at.getSeconds() >> 1),
    ((at.getFullYear() - 1980) << 9) | ((at.getMonth() + 1) << 5) | at.getDate(),
  );
}

/** @param {AsyncIterable<File>} files */
export async function writeZip(files) {
  const [bodies, headers] = /** @type {Blob[][]} */ ([[], []]);
  let offset = 0;
  for await (const file of files) {
    const name = new TextEncoder().encode(file.name);
    const common = new Blob([
      u16(ZIP_VERSION, UTF8_NAMES, STORED),
      dosTime(new Date()),
      u32(crc32(await file.arrayBuffer()), file.size, file.size),
      u16(name.length, 0),
    ]);
    const unused = new Uint8Array(10); // a comment's length, the disk and the attributes
    headers.push(
      new Blob([u32(CENTRAL_HEADER), u16(ZIP_VERSION), common, unused, u32(offset), name]),
    );
    const body = new Blob([u32(LOCAL_HEADER), common, name, file]);
    bodies.push(body);
    offset += body.size;
    if (offset > MOST_ZIP_BYTES || headers.length > MOST_ZIP_FILES) {
      throw new Problem("The library is too large for one zip. Save it to a folder.");
    }
  }
  const directory = new Blob(headers);
  const counts = u16(0, 0, headers.length, headers.length);
  const end = [u32(ZIP_END), counts, u32(directory.size, offset), u16(0)];
  return new Blob([...bodies, directory, ...end], { type: "application/zip" });
}

/**
 * @param {File} zip
 * @returns {Promise<File[]>} Each is named by its path.
 */
export async function readZip(zip) {
  try {
    const view = new DataView(await zip.arrayBuffer());
    let end = view.byteLength - 22;
    while (view.getUint32(end, true) !== ZIP_END) end--;
    const files = [];
    let header = view.getUint32(end + 16, true);
    for (let left = view.getUint16(end + 10, true); left > 0; left--) {
      files.push(await unzipOne(zip, view, header));
      const lengths = [28, 30, 32].map((at) => view.getUint16(header + at, true));
      header += 46 + lengths[0] + lengths[1] + lengths[2]; // of its name, extras and comment
    }
    return files;
  } catch {
    throw new Problem(`Cannot open ${zip.name}: it is damaged, locked, or no zip file.`);
  }
}

/**
 * @param {File} zip
 * @param {DataView} view Of all of it.
 * @param {number} header Where the file's central header is.
 */
async function unzipOne(zip, view, header) {
  const short = (/** @type {number} */ at) => view.getUint16(at, true);
  const long = (/** @type {number} */ at) => view.getUint32(at, true);
  const name = await zip.slice(header + 46, header + 46 + short(header + 28)).text();
  const local = long(header + 42);
  const start = local + 30 + short(local + 26) + short(local + 28);
  let data = zip.slice(start, start + long(header + 20));
  if (short(header + 10) === DEFLATED) {
    const inflating = data.stream().pipeThrough(new DecompressionStream("deflate-raw"));
    data = new Blob([await new Response(inflating).arrayBuffer()]);
  }
  if (crc32(await data.arrayBuffer()) !== long(header + 16)) throw new Error("a wrong checksum");
  return new File([data], name);
}
