/** An element of a record, with its names as they were written. The fast path and sax both build these. */
export interface XmlElement {
  readonly name: string;
  /** Names and values in turn. */
  readonly attributes: readonly string[] | undefined;
  /** Its text while it has no child elements; null for `<a/>`. */
  text: string | null;
  /** Once it has a child element, all of its content in order. */
  content: (XmlElement | string)[] | undefined;
}

export function xmlElement(name: string, attributes: readonly string[] | undefined, selfClosing: boolean): XmlElement {
  return { name, attributes, text: selfClosing ? null : '', content: undefined };
}

export function appendChild(parent: XmlElement, child: XmlElement): void {
  if (parent.content) parent.content.push(child);
  else parent.content = parent.text ? [parent.text, child] : [child];
}

export function appendText(parent: XmlElement, text: string): void {
  if (parent.content) parent.content.push(text);
  else parent.text += text;
}

/** Whether text is only XML's white space, of which the no-break space is not one. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n\r]/.test(text);
}

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const escapeOne = (char: string): string => ESCAPES[char];

function outerXml(part: XmlElement | string): string {
  if (typeof part === 'string') return part.replace(/[&<>]/g, escapeOne);
  const { name, attributes = [], text, content } = part;
  let tag = name;
  for (let index = 0; index < attributes.length; index += 2) {
    tag += ` ${attributes[index]}="${attributes[index + 1].replace(/[&<"]/g, escapeOne)}"`;
  }
  return text === null ? `<${tag}/>` : `<${tag}>${innerXml(content ?? [text])}</${name}>`;
}

/** An element's content as XML text again. */
export function innerXml(content: readonly (XmlElement | string)[]): string {
  return content.map(outerXml).join('');
}
