import {
  getField,
  type Problem,
  Rejection,
  type Row,
  RowpipeError,
  redact,
  rowByRow,
  type Shape,
  setField,
  suggestName,
  type Transformer,
  windDown,
} from '@rowpipe/core';
import { fieldsWhere } from '../paths/index.ts';
import { checkDownloadOptions, type DownloadOptions } from './download-options.ts';
import { type FileStore, type Outcome, openFileStore } from './file-store.ts';

const DEFAULT_CONCURRENCY = 8;
const CLEAN_UP_MS = 10_000;

/**
 * Stores the files that a field points to, and puts their names in the row. A file that cannot be fetched rejects
 * its row. Addresses reach neither private hosts nor local files unless options allow them.
 *
 * @example
 * pipeline.through(download({ from: 'Image URL', as: 'image', to: 'public/images' }));
 */
export function download(options: DownloadOptions): Transformer {
  checkDownloadOptions(options);
  const { from, as = from, separator, concurrency = DEFAULT_CONCURRENCY } = options;

  function itemsIn(value: unknown): readonly unknown[] {
    if (value === undefined || value === null) return [];
    const text = typeof value === 'string' && separator !== undefined;
    const items = Array.isArray(value) ? value : text ? value.split(separator) : [value];
    return items
      .map((item) => (typeof item === 'string' ? item.trim() : item))
      .filter((item) => item !== '' && item !== null);
  }

  function withNames(row: Row, outcomes: ReadonlyMap<unknown, Outcome>): Row | Rejection {
    const value = getField(row, from);
    if (value === undefined) return row;
    const problems: Problem[] = [];
    const names = itemsIn(value).map((item) => {
      const outcome = outcomes.get(item) ?? { reason: 'is not an address', reasonCode: 'NOT_A_URL' };
      if (typeof outcome === 'string') return outcome;
      problems.push({ ...outcome, field: from, value: typeof item === 'string' ? redact(item) : item });
      return '';
    });
    if (problems.length > 0) return new Rejection(problems);
    const changed = { ...row };
    setField(changed, as, Array.isArray(value) ? names : names.join(separator) || null);
    return changed;
  }

  return {
    async open(context) {
      const shape = shapeAfter(context.shape, from, as);
      const files = await openFileStore(options, context);
      let workers: Promise<void>[] = [];
      return {
        shape,
        async transform(batch) {
          const items = batch.rows.flatMap((row) => itemsIn(getField(row, from)));
          const addresses = new Set(items.filter((item) => typeof item === 'string'));
          const queue = addresses.values();
          const outcomes = new Map<unknown, Outcome>();
          workers = Array.from({ length: Math.min(concurrency, addresses.size) }, () => work(files, queue, outcomes));
          await Promise.all(workers);
          return rowByRow<Row, Row>(batch, (row) => withNames(row, outcomes));
        },
        sourceField: (field) => (field === as ? from : field),
        salvage: (row) => fieldsWhere(row, (field) => field !== as),
        async close() {
          files.close();
          await windDown(Promise.allSettled(workers), CLEAN_UP_MS);
        },
      };
    },
  };
}

async function work(files: FileStore, queue: Iterable<string>, outcomes: Map<unknown, Outcome>): Promise<void> {
  for (const address of queue) outcomes.set(address, await files.store(address));
}

function shapeAfter(shape: Shape, from: string, as: string): Shape {
  if (!shape.columns) return shape;
  const names = shape.columns.map(({ name }) => name);
  if (names.length > 0 && !names.includes(from)) {
    const details = { source: shape.source, hint: suggestName(from, names) };
    throw new RowpipeError('COLUMN_MISMATCH', `download needs a column "${from}"`, details);
  }
  const columns = shape.columns.map((column) => (column.name === as ? { name: as } : column));
  return { ...shape, columns: names.includes(as) ? columns : [...columns, { name: as }] };
}
