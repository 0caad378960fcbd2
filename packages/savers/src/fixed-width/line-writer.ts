import { invalidOption, type Problem, showValue, toText } from '@rowpipe/core';
import type { TextEncoding } from '@rowpipe/savers/file';
import { type PlacedColumn, type PlacedLayout, pad, Ruler, unpad } from '@rowpipe/text/layout';

/** Puts cells into the columns of a layout. */
export class LineWriter {
  readonly #layout: PlacedLayout;
  readonly #encoding: TextEncoding;
  readonly #ruler: Ruler;
  readonly #columns: ReadonlyMap<string, PlacedColumn>;
  /** The spaces before each column, and after the last. */
  readonly #gaps: readonly string[];

  constructor(layout: PlacedLayout, encoding: TextEncoding) {
    const { columns, length } = layout;
    this.#layout = layout;
    this.#encoding = encoding;
    this.#ruler = new Ruler(layout.unit === 'bytes' ? (text) => encoding.encode(text).length : undefined);
    this.#columns = new Map(columns.map((column) => [column.name, column]));
    const { space } = this.#ruler;
    if ([length, ...columns.flatMap(({ start, end }) => [start, end])].some((position) => position % space > 0)) {
      throw invalidOption('fixedWidthSaver', `in ${encoding.name}, widths must be multiples of ${space} bytes`);
    }
    this.#gaps = [...columns.map(({ start }) => start), length].map((start, index) =>
      this.#spaces(start - (columns[index - 1]?.end ?? 0)),
    );
  }

  /** How many characters of padding fill this much room. A column without an end has none. */
  #count(room: number): number {
    return Number.isFinite(room) ? room / this.#ruler.space : 0;
  }

  #spaces(room: number): string {
    return ' '.repeat(this.#count(room));
  }

  #fill(text: string, column: PlacedColumn): string {
    const width = column.end - column.start;
    return text === '' ? this.#spaces(width) : pad(text, this.#count(width - this.#ruler.measure(text)), column);
  }

  /** Why a cell would not be read back as it is, if so. */
  check(cell: unknown, name: string): Problem | undefined {
    const text = toText(cell);
    const column = this.#columns.get(name) as PlacedColumn;
    if (/[\r\n]/.test(text)) return { reason: 'has a line break', reasonCode: 'HAS_LINE_BREAK' };
    const lacking = this.#encoding.check(text);
    if (lacking) return lacking;
    const [size, width] = [this.#ruler.measure(text), column.end - column.start];
    if (size > width) {
      const { unit } = this.#layout;
      const reason = `takes ${size} ${unit}, and the column has ${width}`;
      return { reason, reasonCode: 'TOO_LONG', facts: { max: width, unit } };
    }
    const read = unpad(this.#fill(text, column), column) ?? '';
    if (read === text) return undefined;
    return {
      reason: `would be read back as ${showValue(read)}, without its padding`,
      reasonCode: 'LOOKS_LIKE_PADDING',
    };
  }

  /** The line of cells that passed `check`. */
  line(cells: readonly unknown[]): string {
    const { columns } = this.#layout;
    let line = '';
    for (let index = 0; index < columns.length; index++) {
      line += this.#gaps[index] + this.#fill(cells[index] === null ? '' : toText(cells[index]), columns[index]);
    }
    // An empty line would be no row.
    return line + this.#gaps[columns.length] || ' ';
  }

  /** A line with as much of each column's name as fits. */
  header(): string {
    const labels = this.#layout.columns.map((column, index) => {
      const width = column.end - column.start;
      let label = '';
      for (const character of column.name) {
        const shown = /[\r\n]/.test(character) || this.#encoding.lacks(character) ? '_' : character;
        if (this.#ruler.measure(label + shown) > width) break;
        label += shown;
      }
      return this.#gaps[index] + this.#fill(label, { ...column, pad: ' ' });
    });
    return labels.join('') + this.#gaps[labels.length];
  }
}
