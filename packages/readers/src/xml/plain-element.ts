import { appendChild, appendText, type XmlElement, xmlElement } from './xml-element.ts';

const SLASH = 0x2f;
const GREATER = 0x3e;
const BANG = 0x21;
const COMMENT = '<!--';
const CDATA = '<![CDATA[';

/** The Latin, Greek, Cyrillic and East Asian part of what XML allows in a name. */
const LETTER = '_A-Za-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0388-\\u1FFF\\u3001-\\uD7FF';
const NAME = `[${LETTER}][${LETTER}\\d.:-]*`;
const TAG_NAME = new RegExp(NAME, 'y');
const ATTRIBUTE = new RegExp(`[ \\t\\n]+(${NAME})=(?:"([^"<]*)"|'([^'<]*)')`, 'y');
const TAG_END = /[ \t\n]*\/?>/y;
const REFERENCE = /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7})|#x([\dA-Fa-f]{1,6}));/y;
const PREDEFINED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** Repeats are found by a search, so longer lists are left to sax. */
const MOST_ATTRIBUTES = 256;

/** Text with its references resolved, or undefined if it has any but the commonest. */
function resolve(text: string): string | undefined {
  let resolved = '';
  let from = 0;
  for (let at = text.indexOf('&'); at >= 0; at = text.indexOf('&', from)) {
    REFERENCE.lastIndex = at;
    const match = REFERENCE.exec(text);
    if (!match) return undefined;
    const code = match[2] ? Number(match[2]) : Number.parseInt(match[3], 16);
    if (code >= 0xd800 || (code < 0x20 && code !== 9 && code !== 10 && code !== 13)) return undefined;
    resolved += text.slice(from, at) + (match[1] ? PREDEFINED[match[1]] : String.fromCharCode(code));
    from = REFERENCE.lastIndex;
  }
  return from === 0 ? text : resolved + text.slice(from);
}

/**
 * The fast path: reads a whole element that has only tags, attributes, text, CDATA, comments and common references. It
 * reports no errors: for anything else, or an element that runs past the text, it gives up and sax reads it.
 * Measured against sax's bare events.
 */
export class PlainElement {
  /** After a successful `read`, the index that follows the element. */
  end = 0;

  /** Reads the element whose `<` is at `from`, if it is at most `levels` deep. */
  read(text: string, from: number, levels: number): XmlElement | undefined {
    const element = levels > 0 ? this.#startTag(text, from) : undefined;
    if (!element || element.text === null) return element;
    for (;;) {
      const tag = text.indexOf('<', this.end);
      if (tag < 0 || tag + 1 === text.length) return undefined;
      if (tag > this.end) {
        const resolved = resolve(text.slice(this.end, tag));
        if (resolved === undefined) return undefined;
        appendText(element, resolved);
      }
      const next = text.charCodeAt(tag + 1);
      if (next === SLASH) {
        this.end = tag + element.name.length + 3;
        const closes = text.charCodeAt(this.end - 1) === GREATER && text.startsWith(element.name, tag + 2);
        return closes ? element : undefined;
      }
      if (next === BANG && text.startsWith(COMMENT, tag)) {
        const dashes = text.indexOf('--', tag + COMMENT.length);
        if (dashes < 0 || text[dashes + 2] !== '>') return undefined;
        this.end = dashes + 3;
      } else if (next === BANG) {
        const close = text.startsWith(CDATA, tag) ? text.indexOf(']]>', tag) : -1;
        if (close < 0) return undefined;
        appendText(element, text.slice(tag + CDATA.length, close));
        this.end = close + 3;
      } else {
        const child = this.read(text, tag, levels - 1);
        if (!child) return undefined;
        appendChild(element, child);
      }
    }
  }

  #startTag(text: string, from: number): XmlElement | undefined {
    TAG_NAME.lastIndex = from + 1;
    if (!TAG_NAME.test(text)) return undefined;
    let at = TAG_NAME.lastIndex;
    const name = text.slice(from + 1, at);
    if (text.charCodeAt(at) === GREATER) {
      this.end = at + 1;
      return xmlElement(name, undefined, false);
    }
    let attributes: string[] | undefined;
    ATTRIBUTE.lastIndex = at;
    for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
      const value = resolve(match[2] ?? match[3]);
      attributes ??= [];
      if (value === undefined || attributes.length > 2 * MOST_ATTRIBUTES) return undefined;
      for (let index = 0; index < attributes.length; index += 2) if (attributes[index] === match[1]) return undefined;
      attributes.push(match[1], value);
      at = ATTRIBUTE.lastIndex;
    }
    TAG_END.lastIndex = at;
    if (!TAG_END.test(text)) return undefined;
    this.end = TAG_END.lastIndex;
    return xmlElement(name, attributes, text.charCodeAt(this.end - 2) === SLASH);
  }
}
