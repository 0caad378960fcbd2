import assert from 'node:assert/strict';
import {
  type Awaitable,
  checkOptions,
  from,
  is,
  type ReadBatch,
  type ReadContext,
  type Reader,
  Resources,
  type Row,
  type Shape,
} from '@rowpipe/core';
import {
  BATCH_SIZES,
  type Check,
  eventually,
  listChecks,
  mustEnd,
  mustHoldNothing,
  SUBJECT,
  type Subject,
  untilQuiet,
} from './check.ts';
import { assertNamed, assertSameRows, ENDLESS, FEW, Feed, sampleRows } from './sample-rows.ts';

export interface ReaderSubject extends Subject {
  /**
   * Gives a reader of a new source with these rows, each with the texts `id` and `name`. Take them only as the
   * reader asks, for instance through a generator of the file's text: the checks watch, stall and break them.
   */
  create(batches: AsyncIterable<readonly Row[]>): Awaitable<Reader>;
  /** `create` stores all the rows first, as for a table. The checks that stall or break the source are left out. */
  readonly stored?: boolean;
}

const SEVERAL = 250;
/** More rows than a batch should have, and few enough to store quickly. */
const MANY = 3000;

interface Reading {
  readonly batches: AsyncIterator<ReadBatch>;
  readonly shape: () => Shape | undefined;
  readonly abort: () => void;
}

/** Drives a reader by hand, since a run would hide its faults, and then ends it as a run does. */
async function reading(subject: ReaderSubject, feed: Feed, look: (reading: Reading) => Promise<void>): Promise<void> {
  const stop = new AbortController();
  const resources = new Resources();
  let shape: Shape | undefined;
  const context: ReadContext = {
    signal: stop.signal,
    batchSize: 100,
    dryRun: false,
    transaction: undefined,
    notice: () => {},
    progress: () => {},
    resource: (key, open) => resources.get(key, () => open(context)),
    describe: (described) => {
      shape = described;
    },
  };
  const batches = (await subject.create(feed)).read(context)[Symbol.asyncIterator]();
  try {
    await look({ batches, shape: () => shape, abort: () => stop.abort() });
  } finally {
    stop.abort();
    const ending = mustEnd(subject, 'it went on waiting after the signal aborted', Promise.resolve(batches.return?.()));
    await ending.finally(() => resources.close());
  }
}

async function drain(batches: AsyncIterator<ReadBatch>): Promise<ReadBatch[]> {
  const all: ReadBatch[] = [];
  for (let next = await batches.next(); !next.done; next = await batches.next()) all.push(next.value);
  return all;
}

function assertPositions(batches: readonly ReadBatch[]): void {
  let last = { source: batches[0]?.source, line: 1 };
  for (const { rows, lines, origins, source } of batches) {
    assert.equal((lines ?? rows).length, rows.length, 'a batch with lines needs one for each row');
    assert.equal((origins ?? rows).length, rows.length, 'a batch with origins needs one for each row');
    for (const line of lines ?? []) {
      const least = source === last.source ? last.line : 1;
      assert.ok(Number.isInteger(line) && line >= least, `lines count from 1 through a file, but ${line} came`);
      last = { source, line };
    }
  }
}

/**
 * The checks of a reader's contract.
 *
 * @example
 * for (const { name, run } of readerChecks({ create: (batches) => logReader(asLog(batches)) })) test(name, run);
 */
export function readerChecks(subject: ReaderSubject): Check[] {
  checkOptions('readerChecks', subject, { ...SUBJECT, create: is.required(is.function), stored: is.boolean });
  const { stored, held } = subject;
  const readAll = async (count: number, batchSize?: number): Promise<void> => {
    const rows = await from(await subject.create(new Feed(count))).toArray({ batchSize });
    assertSameRows(rows, sampleRows(count), `it read other rows than the source has, at batch size ${batchSize}`);
  };
  const released = (feed: Feed, after: string): Promise<void> =>
    held ? mustHoldNothing(subject, after) : eventually(subject, `the source is open after ${after}`, () => !feed.open);

  return listChecks({
    'reads every row once, in order': () => readAll(SEVERAL, 1000),

    'reads the same rows at every batch size': async () => {
      for (const size of BATCH_SIZES) await readAll(FEW, size);
    },

    'tells where each row is from': () =>
      reading(subject, new Feed(SEVERAL), async ({ batches }) => assertPositions(await drain(batches))),

    'describes its rows truly, and before the first batch': () =>
      reading(subject, new Feed(SEVERAL), async ({ batches, shape }) => {
        const first = await batches.next();
        const early = shape();
        const rows = [first.value, ...(await drain(batches))].flatMap((batch) => batch?.rows ?? []);
        assert.deepEqual(shape()?.columns, early?.columns, 'it described its columns after the first batch');
        assertNamed(rows, early);
      }),

    'reads no further than it is asked to': () => {
      const count = stored ? MANY : ENDLESS;
      const feed = new Feed(count);
      return reading(subject, feed, async ({ batches }) => {
        const { value } = await batches.next();
        assert.ok(value.rows.length < count, `its first batch has all ${count} rows`);
        if (stored) return;
        await untilQuiet(() => feed.taken);
        assert.ok(feed.taken < count, `it took all ${count} rows of the source when one batch was asked for`);
      });
    },

    'releases its source, at the end and when left early':
      (!stored || held) &&
      (async () => {
        const [whole, left] = [new Feed(FEW), new Feed(stored ? MANY : ENDLESS)];
        await reading(subject, whole, async ({ batches }) => void (await drain(batches)));
        await released(whole, 'the last row');
        await reading(subject, left, async ({ batches }) => void (await batches.next()));
        await released(left, 'it was left early');
      }),

    'stops waiting for its source at an abort':
      !stored &&
      (async () => {
        let resume: (() => void) | undefined;
        const stall = (): Promise<void> =>
          new Promise((resolve) => {
            resume = resolve;
          });
        await reading(subject, new Feed(SEVERAL, stall), async ({ batches, abort }) => {
          const work = Promise.allSettled([drain(batches)]);
          await eventually(subject, 'it did not read to the end of its source', () => resume !== undefined);
          abort();
          await mustEnd(subject, 'it went on waiting after the signal aborted', work);
        }).finally(() => resume?.());
      }),

    'fails when its source is cut short':
      !stored &&
      (async () => {
        const feed = new Feed(SEVERAL, () => Promise.reject(new Error('the source broke off')));
        await assert.rejects(from(await subject.create(feed)).count(), 'it ended as if the source were whole');
        await released(feed, 'the source broke off');
      }),
  });
}
