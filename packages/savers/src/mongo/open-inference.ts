import type { ColumnType, SaveContext } from '@rowpipe/core';
import { FormatInference, RunFormats } from '@rowpipe/databases/formats';
import type { TextFormatOptions } from '../table/index.ts';

/** An `int` counts as a decimal without places, so that `12.000` is twelve unless its field shows a decimal comma. */
const WHOLE: ColumnType = { kind: 'decimal', scale: 0 };

const COLUMN_TYPES = new Map<unknown, ColumnType>([
  ['int', WHOLE],
  ['long', WHOLE],
  ['double', { kind: 'decimal' }],
  ['decimal', { kind: 'decimal' }],
  ['date', { kind: 'instant' }],
]);

/** Infers the formats of the fields whose declared BSON type is a number or a date. */
export async function openInference(
  types: ReadonlyMap<string, unknown>,
  options: TextFormatOptions,
  context: SaveContext,
): Promise<FormatInference> {
  // On a queue, `1.234` with nothing in its chunk to settle it is taken as written, and does not stop the import.
  const chunk = context.chunk && { ...context.chunk, last: true };
  const inference = new FormatInference({ ...context, chunk }, await RunFormats.state(context, options));
  for (const [field, name] of types) {
    const type = COLUMN_TYPES.get(name);
    if (type) inference.watch(field, type);
  }
  return inference;
}
