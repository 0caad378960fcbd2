const SAMPLE = 256;
/** Tabs, line ends, escape and the end-of-file mark, and the codes that serve as delimiters in Hive and ASCII. */
const IN_TEXT = new Set([1, 2, 3, 9, 10, 11, 12, 13, 26, 27, 28, 29, 30, 31]);

/**
 * Whether a file's first bytes are no text. Text may have a stray control code, or be padded with NUL, so it takes
 * several different codes. `encoding` is what the file was detected or said to be in.
 */
export function looksBinary(head: Buffer, encoding = ''): boolean {
  const width = /^(?:utf|ucs)-?(?:32|4)/i.test(encoding) ? 4 : /^(?:utf|ucs)-?(?:16|2)/i.test(encoding) ? 2 : 1;
  const bigEndian = /be$/i.test(encoding);
  const codes: number[] = [];
  for (let at = 0; at + width <= Math.min(head.length, SAMPLE); at += width) {
    codes.push(bigEndian ? head.readUIntBE(at, width) : head.readUIntLE(at, width));
  }
  const strange = codes.filter((code) => code < 32 && !IN_TEXT.has(code));
  const lineEnd = codes.indexOf(10);
  const firstLine = lineEnd < 0 ? codes : codes.slice(0, lineEnd);
  // A header in plain ASCII shows a text file, whatever its values hold.
  if (firstLine.length >= 4 && firstLine.every((code) => (code >= 32 && code < 127) || IN_TEXT.has(code))) return false;
  return new Set(strange).size >= 4 || (codes.length >= 16 && strange.length > codes.length * 0.7);
}
