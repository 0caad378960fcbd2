import type { XmlHandler } from './part-scanner.ts';
import { StringTable } from './string-table.ts';
import { decodeEntities, unescapeText } from './xml-text.ts';

/** Whether this is a string's own text, and not the phonetic reading that Japanese text carries along. */
export const isStringText = (inside: string | undefined, parent: string | undefined): boolean =>
  inside === 't' && parent !== 'rPh';

/** Collects the table of strings to which cells refer by number. */
export class SharedStrings implements XmlHandler {
  readonly record = 'si';
  readonly strings = new StringTable();
  #text = '';

  open(name: string): void {
    if (name === 'si') this.#text = '';
  }

  text(text: string, inside: string | undefined, parent: string | undefined): void {
    if (isStringText(inside, parent)) this.#text += text;
  }

  close(name: string): void {
    if (name === 'si') this.#add(this.#text);
  }

  #add(text: string): void {
    this.strings.add(unescapeText(text));
  }

  fastPath(prefix: string): (text: string, at: number) => number {
    const plain = new RegExp(
      `\\s*<${prefix}si><${prefix}t(?: xml:space="preserve")?>([^<]*)</${prefix}t></${prefix}si>`,
      'y',
    );
    return (text, at) => {
      plain.lastIndex = at;
      const match = plain.exec(text);
      const decoded = match ? decodeEntities(match[1]) : undefined;
      if (decoded === undefined) return -1;
      this.#add(decoded);
      return plain.lastIndex;
    };
  }
}
