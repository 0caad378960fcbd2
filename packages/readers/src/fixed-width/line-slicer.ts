import type { Problem } from '@rowpipe/core';
import { type PlacedLayout, type Ruler, unpad } from '@rowpipe/text/layout';

export interface SlicedLine {
  readonly cells: (string | null)[];
  readonly problem: Problem | undefined;
}

const RAGGED_HINT = ' (if only trailing spaces differ, set ragged in the layout)';

/** Cuts lines into the columns of a layout. */
export class LineSlicer {
  readonly #layout: PlacedLayout;
  readonly #ruler: Ruler;
  /** Each column's start and end, and then the end of the line. */
  readonly #positions: readonly number[];

  constructor(layout: PlacedLayout, ruler: Ruler) {
    this.#layout = layout;
    this.#ruler = ruler;
    this.#positions = [...layout.columns.flatMap(({ start, end }) => [start, end]), layout.length];
  }

  /** Undefined for a blank line, unless that has the length of a row: then it is a row of nulls. */
  slice(line: string): SlicedLine | undefined {
    const { columns, length, unit } = this.#layout;
    const plain = this.#ruler.isPlain(line);
    const size = plain ? line.length : this.#ruler.measure(line);
    const last = columns[columns.length - 1];
    const fits = Number.isFinite(length) ? size === length : size >= last.start;
    if (line === '' || (!fits && line.trim() === '')) return undefined;

    const located = plain ? undefined : this.#ruler.locate(line, this.#positions);
    const indexes = located?.indexes ?? this.#positions;
    const cells = columns.map((column, at) => unpad(line.slice(indexes[2 * at], indexes[2 * at + 1]), column));

    let problem: Problem | undefined;
    if (!fits && !(this.#layout.ragged && this.#lacksOnlySpaces(size, line.slice(indexes[2 * columns.length])))) {
      const wanted = Number.isFinite(length) ? length : `at least ${last.start}`;
      const hint = this.#layout.ragged ? '' : RAGGED_HINT;
      problem = {
        reason: `the line has ${size} ${unit}, and the layout has ${wanted}${hint}`,
        reasonCode: 'WRONG_LINE_LENGTH',
        facts: { length: size, expected: Number.isFinite(length) ? length : last.start, unit },
      };
      // The reject keeps what is beyond the layout, so that nothing of the line is lost.
      if (size > length) cells[cells.length - 1] = line.slice(indexes[2 * columns.length - 2]);
    } else if (located?.split !== undefined) {
      const field = columns[Math.min(located.split >> 1, columns.length - 1)].name;
      problem = {
        field,
        reason: `a character lies across the column's ${located.split % 2 ? 'end' : 'start'}`,
        reasonCode: 'CHARACTER_SPLIT',
      };
    }
    return { cells, problem };
  }

  /** A line that ends inside a column which is not padded with trailing spaces was cut short. */
  #lacksOnlySpaces(size: number, excess: string): boolean {
    const cut = this.#layout.columns.find(({ start, end }) => start < size && size < end && Number.isFinite(end));
    return cut ? cut.align !== 'right' && cut.pad === ' ' : /^ *$/.test(excess);
  }
}
