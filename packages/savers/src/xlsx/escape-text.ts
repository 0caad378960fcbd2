const MAYBE_UNSAFE = /[^ !#-%'-;=?-^`-\ud7ff]|_x/;
/** Markup, what XML cannot hold or would change, and an underscore that would read as the start of an escape. */
const UNSAFE = /[&<>"]|[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|_(?=x[\da-fA-F]{1,4}(?:_|[^ -~]))/gu;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const escapeCharacter = (character: string): string =>
  ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;

/** Text as a workbook's XML holds it, with control characters in the form `_x000D_`. */
export function escapeText(text: string): string {
  return MAYBE_UNSAFE.test(text) ? text.replace(UNSAFE, escapeCharacter) : text;
}
