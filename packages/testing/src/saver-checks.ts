import assert from 'node:assert/strict';
import {
  type Awaitable,
  checkOptions,
  from,
  is,
  type Origin,
  type Report,
  type Row,
  type RunOptions,
  type Saver,
  windDown,
} from '@rowpipe/core';
import { Calls } from './calls.ts';
import {
  BATCH_SIZES,
  type Check,
  eventually,
  listChecks,
  mustHoldNothing,
  SUBJECT,
  type Subject,
  untilQuiet,
} from './check.ts';
import { ENDINGS, type Ending, runTo, tableReader } from './endings.ts';
import { assertSameRows, ENDLESS, FEW, Feed, sampleRows } from './sample-rows.ts';

export interface SaverSubject extends Subject {
  /** Gives a saver to a new, empty target for rows with the texts `id` and `name`, and a way to see its rows. */
  create(): Awaitable<{ readonly saver: Saver; stored(): Awaitable<readonly Row[]> }>;
  /** Gives a saver to a target that never answers, such as a stream that nobody reads. */
  stalled?(): Awaitable<Saver>;
  /** A row that the saver must reject. */
  readonly badRow?: Row;
}

const WIND_DOWN_MS = 5000;

const written = ({ inserted, updated, unchanged }: Report): number => inserted + updated + unchanged;
const byId = (rows: readonly Row[]): Row[] => rows.toSorted((a, b) => Number(a.id) - Number(b.id));

/**
 * The checks of a saver's contract.
 *
 * @example
 * for (const { name, run } of saverChecks({ create })) test(name, run);
 */
export function saverChecks(subject: SaverSubject): Check[] {
  const own = { create: is.required(is.function), stalled: is.function, badRow: is.object };
  checkOptions('saverChecks', subject, { ...SUBJECT, ...own });
  const { badRow, held } = subject;
  const stalled = subject.stalled?.bind(subject);

  async function save(rows: readonly Row[], options: RunOptions = {}): Promise<{ report: Report; stored: Row[] }> {
    const target = await subject.create();
    const report = await from(tableReader(sampleRows(1), [rows])).to(target.saver, options);
    return { report, stored: byId(await target.stored()) };
  }

  async function savesAll(count: number, batchSize: number): Promise<void> {
    const { report, stored } = await save(sampleRows(count), { batchSize, chunkSize: batchSize });
    assertSameRows(stored, sampleRows(count), `the target has other rows than were saved, at batch size ${batchSize}`);
    assert.equal(written(report), count, `it counted ${written(report)} of ${count} rows as saved`);
  }

  async function matchesReport(ending: Ending): Promise<void> {
    const target = await subject.create();
    const report = await runTo(ending, sampleRows(FEW), [], target.saver);
    const fault = `the report of a ${ending} run does not fit the target (see the sink's undo and abort)`;
    assertSameRows(byId(await target.stored()), sampleRows(written(report)), fault);
  }

  /** Starts a run into a stalled target, and lets `look` see it once it has come to rest. */
  async function stalling(
    saver: Saver,
    look: (feed: Feed, run: Promise<unknown>, calls: Calls, stop: AbortController) => Awaitable<void>,
  ): Promise<void> {
    const [feed, calls, stop] = [new Feed(ENDLESS), new Calls(), new AbortController()];
    const run = Promise.allSettled([
      from(tableReader(sampleRows(1), feed)).to(calls.watch(saver), { signal: stop.signal }),
    ]);
    try {
      await untilQuiet(() => feed.taken);
      await look(feed, run, calls, stop);
    } finally {
      stop.abort();
      await windDown(run, WIND_DOWN_MS);
    }
  }

  return listChecks({
    'stores and counts every row once': () => savesAll(250, 1000),

    'completes a run without rows': () => savesAll(0, 1000),

    'stores the same rows at every batch size': async () => {
      for (const size of BATCH_SIZES) await savesAll(FEW, size);
    },

    'leaves the rows that it is given as they are': async () => {
      const rows = sampleRows(FEW);
      await save(rows);
      assert.deepEqual(rows, sampleRows(FEW), 'it changed a row in place');
    },

    'rejects a bad row by its origin, and stores the others':
      badRow &&
      (async () => {
        for (const batchSize of [2, 1000]) {
          const origins: Origin[] = [];
          const options: RunOptions = { batchSize, maxErrors: 1, onReject: ({ origin }) => origins.push(origin) };
          const { stored } = await save(sampleRows(FEW).toSpliced(5, 0, badRow), options);
          const records = origins.map(({ record }) => record);
          assert.deepEqual(records, [6], `the bad row is record 6, and it rejected [${records}]`);
          assertSameRows(stored, sampleRows(FEW), 'the target has other rows than the good ones');
        }
      }),

    'holds what the report says after a failure': () => matchesReport('failed'),

    'holds what the report says after a cancellation': () => matchesReport('cancelled'),

    'changes nothing in a dry run': async () => {
      assertSameRows((await save(sampleRows(FEW), { dryRun: true })).stored, [], 'the dry run changed the target');
    },

    'slows the reader while its target does not answer':
      stalled &&
      (async () =>
        stalling(await stalled(), (feed) => {
          assert.ok(feed.taken < ENDLESS, `it took all ${ENDLESS} rows, although its target took none`);
        })),

    'stops waiting for its target at an abort':
      stalled &&
      (async () =>
        stalling(await stalled(), async (_feed, run, calls, stop) => {
          await eventually(subject, 'it did not wait for its target', () => calls.pending > 0);
          await calls.mustStop(subject, run, stop);
        })),

    'releases what it holds, however the run ends':
      held &&
      (async () => {
        for (const ending of ENDINGS) {
          await runTo(ending, sampleRows(FEW), [], (await subject.create()).saver);
          await mustHoldNothing(subject, `a ${ending} run`);
        }
      }),
  });
}
