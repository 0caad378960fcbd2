import { type NumberFormat, PLAIN, parseNumberFormat } from '../../number-format.ts';
import type { Attributes } from '../../part-scanner.ts';
import { countOf } from '../cells.ts';

const DATA_STYLES = ['number-style', 'date-style', 'time-style', 'percentage-style', 'currency-style'];
const SYMBOLS = new Map([
  ['year', 'yy'],
  ['month', 'mmm'],
  ['day', 'd'],
  ['hours', 'h'],
  ['minutes', 's'],
  ['seconds', 's'],
  ['scientific-number', '0.0E+0'],
  ['fraction', '?/?'],
  ['currency-symbol', '$'],
]);
const LONGEST_MASK = 100;

interface Style {
  readonly parent?: string;
  readonly dataStyle?: string;
  hidden?: boolean;
}

/** The styles of an OpenDocument spreadsheet. A number style is turned into Excel's code for it, and read as that. */
export class OdsStyles {
  readonly #styles = new Map<string | undefined, Style>();
  readonly #formats = new Map<string | undefined, NumberFormat>();
  #style: Style = {};
  #dataStyle: string | undefined;
  #code: string[] = [];
  /** Where the digits end in `#code`, and how far before that an embedded text goes. */
  #digitsEnd = 0;
  #textPosition = 0;

  open(name: string, attributes: Attributes): void {
    if (name === 'style') {
      this.#style = { parent: attributes['style:parent-style-name'], dataStyle: attributes['style:data-style-name'] };
      this.#styles.set(attributes['style:name'], this.#style);
    } else if (name === 'table-properties') this.#style.hidden = attributes['table:display'] === 'false';
    else if (DATA_STYLES.includes(name)) {
      this.#dataStyle = attributes['style:name'];
      this.#code = attributes['number:truncate-on-overflow'] === 'false' ? ['[h]'] : [];
    } else if (this.#dataStyle === undefined) return;
    else if (name === 'number') {
      const digits = Math.min(countOf(attributes['number:min-integer-digits'], 1), LONGEST_MASK);
      this.#digitsEnd = this.#code.push(...'0'.repeat(digits));
      if (attributes['number:grouping'] === 'true') this.#code.push(',');
      if (countOf(attributes['number:decimal-places'], 0) > 0) this.#code.push('.0');
    } else if (name === 'embedded-text') this.#textPosition = countOf(attributes['number:position'], 0);
    else this.#code.push(SYMBOLS.get(name) ?? '');
  }

  text(text: string, inside: string | undefined): void {
    if (this.#dataStyle === undefined) return;
    const quoted = `"${text.replaceAll('"', '')}"`;
    if (inside === 'text') this.#code.push(quoted);
    const before = this.#digitsEnd - this.#textPosition - 1;
    if (inside === 'embedded-text' && before >= 0) this.#code[before] += quoted;
  }

  close(name: string): void {
    if (!DATA_STYLES.includes(name)) return;
    this.#formats.set(this.#dataStyle, parseNumberFormat(this.#code.join('')));
    this.#dataStyle = undefined;
  }

  formatOf(name: string | undefined): NumberFormat {
    let style = this.#styles.get(name);
    // The count ends a walk through styles that inherit from each other.
    for (let depth = 0; style && style.dataStyle === undefined && depth < 20; depth++)
      style = this.#styles.get(style.parent);
    return this.#formats.get(style?.dataStyle) ?? PLAIN;
  }

  hides(name: string | undefined): boolean {
    return this.#styles.get(name)?.hidden === true;
  }
}
