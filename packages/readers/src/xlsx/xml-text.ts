const NAMED = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
]);

/** Replaces the common entities. For any other it gives undefined, and sax decides. */
export function decodeEntities(text: string): string | undefined {
  let at = text.indexOf('&');
  if (at < 0) return text;
  let decoded = '';
  let done = 0;
  for (; at >= 0; at = text.indexOf('&', done)) {
    const end = text.indexOf(';', at);
    if (end < 0) return undefined;
    const name = text.slice(at + 1, end);
    let character = NAMED.get(name);
    if (character === undefined) {
      const code = /^#(?:\d{1,5}|x[\da-fA-F]{1,4})$/.test(name) ? Number(`0${name.slice(1)}`) : 0;
      if (code !== 10 && (code < 32 || code >= 0xd800)) return undefined;
      character = String.fromCharCode(code);
    }
    decoded += text.slice(done, at) + character;
    done = end + 1;
  }
  return decoded + text.slice(done);
}

/** Undoes `_x000D_`, the way in which a workbook holds characters that XML cannot. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}
