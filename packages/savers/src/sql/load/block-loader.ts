import type { Batch } from '@rowpipe/core';
import type { Fields } from '../columns/fields.ts';
import type { CoercedRow } from '../table-job.ts';
import type { BlockPart } from './block-part.ts';
import type { CarefulWriter } from './bulk-writer.ts';
import { type Destination, Segment } from './segment.ts';

/** Text costs the garbage collector little, so these segments can be large. */
const SEGMENT_BYTES = 4_000_000;

/** Streams blocks of CSV into the bulk loader, a segment at a time. A segment that is refused goes again as rows. */
export class BlockLoader {
  /** How many of the last segments in a row were refused. */
  refused = 0;
  readonly #to: Destination;
  readonly #fields: Fields;
  readonly #careful: CarefulWriter;
  #open: { segment: Segment; parts: BlockPart[]; bytes: number } | undefined;

  constructor(to: Destination, fields: Fields, careful: CarefulWriter) {
    this.#to = to;
    this.#fields = fields;
    this.#careful = careful;
  }

  async write(part: BlockPart): Promise<void> {
    const { block, text, count } = part;
    const first = this.#open?.parts[0].block;
    const alike =
      first?.rules === block.rules && first.delimiter === block.delimiter && first.lineEnd === block.lineEnd;
    if (!alike || this.#open?.segment.idled) await this.flush();
    if (this.#to.outcomes.stopped || count === 0) return;
    this.#open ??= { segment: await Segment.open(this.#to, this.#fields.columns, block), parts: [], bytes: 0 };
    const open = this.#open;
    open.parts.push(part);
    open.bytes += text.length;
    await open.segment.write(text, count);
    if (open.bytes >= SEGMENT_BYTES || this.#to.job.session.driver.shared) await this.flush();
  }

  async flush(): Promise<void> {
    const open = this.#open;
    if (!open) return;
    this.#open = undefined;
    this.refused = (await open.segment.end()) ? this.refused + 1 : 0;
    // Emptied, since a list that has grown old would keep its young parts alive.
    const parts = open.parts.splice(0);
    for (const part of this.refused > 0 ? parts : []) {
      if (!this.#to.outcomes.stopped) await this.#careful.writeNow(this.coerced(part.rows()), this.#fields.columns);
    }
  }

  /** The rows of records that keep their rules, and so need no other spelling. */
  coerced({ rows, origins }: Batch): CoercedRow[] {
    const coerced: CoercedRow[] = [];
    for (const [at, row] of rows.entries()) {
      const cells = this.#fields.coerce(row);
      if (cells) coerced.push({ cells, row, origin: origins[at] });
      else this.#to.outcomes.reject({ row, origin: origins[at] }, this.#fields.problemsOf(row));
    }
    return coerced;
  }

  reset(): void {
    this.#open?.segment.forget();
    this.#open = undefined;
  }
}
