/** Tables as comma-separated text. */

/** A spreadsheet would run a cell that starts like a formula. An apostrophe makes it text. */
const FORMULA = /^[=+\-@]/;
const CELL = /(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r\n?|\n|$)/g;

/** @param {string[][]} rows The first has the headings. */
export function writeCsv(rows) {
  const cell = (/** @type {string} */ text) => {
    const inert = FORMULA.test(text) ? `'${text}` : text;
    return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  const lines = rows.map((row) => `${row.map(cell).join(",")}\n`);
  return new Blob(lines, { type: "text/csv" });
}

/**
 * @param {string} text
 * @returns {Record<string, string | undefined>[]} Each row's cells, by their headings in lower case.
 */
export function readCsv(text) {
  /** @type {string[][]} */
  const lines = [[]];
  for (const [, quoted, plain, after] of text.matchAll(CELL)) {
    const cell = quoted?.replaceAll('""', '"') ?? plain;
    lines.at(-1)?.push(cell[0] === "'" && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell);
    if (after !== ",") lines.push([]);
  }
  const [headings, ...rows] = lines.filter((cells) => cells.some(Boolean));
  return rows.map((cells) =>
    Object.fromEntries(headings.map((name, at) => [name.trim().toLowerCase(), cells[at]])),
  );
}
