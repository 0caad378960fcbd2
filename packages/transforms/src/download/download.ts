import {
  getField,
  type Problem,
  Rejection,
  type Row,
  redact,
  rowByRow,
  type Shape,
  setField,
  showValue,
  type Transformer,
  unknownColumn,
  windDown,
} from '@rowpipe/core';
import { fieldsWhere } from '../paths/index.ts';
import { checkDownloadOptions, type DownloadOptions } from './download-options.ts';
import type { FileStore, Outcome } from './file-store.ts';
import { isSafeName } from './stored-name.ts';

/** One of a row's addresses, and what became of it. */
interface Wanted {
  readonly item: unknown;
  readonly name?: string;
  outcome?: Outcome;
}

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

  function wantedIn(row: Row): Wanted[] {
    return itemsIn(getField(row, from)).map((item, index) => {
      if (typeof item !== 'string') return { item, outcome: { reason: 'is not an address', reasonCode: 'NOT_A_URL' } };
      if (!options.name) return { item };
      const name = options.name(row, item, index);
      if (isSafeName(name)) return { item, name };
      return {
        item,
        outcome: {
          reason: `cannot be stored as ${showValue(name)}`,
          reasonCode: 'NOT_A_FILE_NAME',
          facts: { name: String(name) },
        },
      };
    });
  }

  function withNames(row: Row, wanted: readonly Wanted[]): Row | Rejection {
    const value = getField(row, from);
    if (value === undefined) return row;
    const problems: Problem[] = [];
    const names = wanted.map(({ item, outcome }) => {
      if (typeof outcome === 'string') return outcome;
      problems.push({ ...(outcome as Problem), field: from, value: typeof item === 'string' ? redact(item) : item });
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
      const { openFileStore } = await import('./file-store.ts');
      const files = await openFileStore(options, context);
      let workers: Promise<void>[] = [];
      return {
        shape,
        async transform(batch) {
          const lists = await rowByRow<Row, [Row, Wanted[]]>(batch, (row) => [row, wantedIn(row)]);
          const groups = new Map<string, Wanted[]>();
          for (const one of lists.rows.flatMap(([, wanted]) => wanted).filter(({ outcome }) => !outcome)) {
            const key = JSON.stringify([one.item, one.name]);
            if (!groups.get(key)?.push(one)) groups.set(key, [one]);
          }
          const queue = groups.values();
          workers = Array.from({ length: Math.min(concurrency, groups.size) }, () => work(files, queue));
          await Promise.all(workers);
          const output = await rowByRow<[Row, Wanted[]], Row>(lists, ([row, wanted]) => withNames(row, wanted));
          const failed = output.rejects?.map((reject) => ({ ...reject, row: (reject.row as [Row])[0] }));
          return { ...output, rejects: [...(lists.rejects ?? []), ...(failed ?? [])] };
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

/** Each group has one address and name. */
async function work(files: FileStore, queue: Iterable<readonly Wanted[]>): Promise<void> {
  for (const group of queue) {
    const outcome = await files.store(group[0].item as string, group[0].name);
    for (const one of group) one.outcome = outcome;
  }
}

function shapeAfter(shape: Shape, from: string, as: string): Shape {
  if (!shape.columns) return shape;
  const names = shape.columns.map(({ name }) => name);
  if (names.length > 0 && !names.includes(from))
    throw unknownColumn(`download needs a column "${from}"`, from, names, shape.source);
  const columns = shape.columns.map((column) => (column.name === as ? { name: as } : column));
  return { ...shape, columns: names.includes(as) ? columns : [...columns, { name: as }] };
}
