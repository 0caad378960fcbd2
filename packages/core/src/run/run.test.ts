import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { from, RowpipeError, rejectRow } from '../index.ts';

const numbered = (count) => Array.from({ length: count }, (_, at) => ({ n: at + 1 }));

function collector(extra = {}) {
  const rows = [];
  const calls = [];
  const note = (name) => () => void calls.push(name);
  const sink = { save: (batch) => void rows.push(...batch.rows), finish: note('finish'), commit: note('commit') };
  return { rows, calls, open: () => ({ ...sink, abort: note('abort'), ...extra }) };
}

function endless() {
  const state = { batches: 0, closed: false };
  const reader = {
    async *read() {
      try {
        for (;;) yield { rows: [{ n: ++state.batches }] };
      } finally {
        state.closed = true;
      }
    },
  };
  return { state, reader };
}

function watched(transform = (batch) => batch) {
  const state = { closed: false };
  const close = () => {
    state.closed = true;
  };
  return { state, open: () => ({ transform, close }) };
}

const rejectingIf = (bad) => (row) => {
  if (bad(row.n)) throw rejectRow('is bad', { field: 'n', value: row.n });
  return row;
};

test('a stalled saver stops the reader', async () => {
  const { state, reader } = endless();
  const stop = new AbortController();
  const stalled = { open: ({ signal }) => ({ save: () => sleep(60_000, undefined, { signal }) }) };
  const run = from(reader).through(watched(), watched()).to(stalled, { signal: stop.signal });
  await sleep(100);
  const read = state.batches;
  await sleep(100);
  expect(state.batches).toBe(read);
  expect(read).toBeLessThan(12);
  stop.abort();
  await expect(run).rejects.toMatchObject({ code: 'CANCELLED', report: { status: 'cancelled' } });
  expect(state.closed).toBe(true);
});

describe('everything is closed', () => {
  const boom = () => {
    throw new Error('boom');
  };

  test.each([
    ['a step', boom, {}, 'STEP_FAILED'],
    ['the saver', undefined, { save: boom }, 'WRITE_FAILED'],
  ])('after a failure in %s', async (_, transform, sink, code) => {
    const { state, reader } = endless();
    const step = watched(transform);
    const saver = collector(sink);
    const error = await from(reader)
      .through(step)
      .to(saver)
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RowpipeError);
    expect(error).toMatchObject({ code, cause: { message: 'boom' }, report: { status: 'failed' } });
    expect([state.closed, step.state.closed, saver.calls]).toEqual([true, true, ['abort']]);
  });

  test('after a failure in the reader', async () => {
    const step = watched();
    const saver = collector();
    const reader = {
      async *read() {
        yield { rows: [{}] };
        boom();
      },
    };
    await expect(from(reader).through(step).to(saver)).rejects.toMatchObject({ code: 'READ_FAILED' });
    expect([step.state.closed, saver.calls]).toEqual([true, ['abort']]);
  });

  test('when the saver cannot open', async () => {
    const { state, reader } = endless();
    const step = watched();
    await expect(from(reader).through(step).to({ open: boom })).rejects.toThrow('boom');
    expect([state.closed, step.state.closed]).toEqual([true, true]);
  });

  test('after a break', async () => {
    const { state, reader } = endless();
    const step = watched();
    for await (const row of from(reader).through(step)) if (row.n === 3) break;
    expect([state.closed, step.state.closed]).toEqual([true, true]);
  });

  test('after an abort that the saver ignores', async () => {
    const { state, reader } = endless();
    const saver = collector({ save: () => new Promise(() => {}) });
    await expect(from(reader).to(saver, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      code: 'CANCELLED',
    });
    expect([state.closed, saver.calls]).toEqual([true, ['abort']]);
  });

  test('resources too, with no commit', async () => {
    const calls = [];
    const resource = { commit: () => void calls.push('commit'), close: () => void calls.push('close') };
    const saver = { open: (context) => context.resource('db', () => resource).then(() => ({ save: boom })) };
    await expect(from(numbered(1)).to(saver)).rejects.toThrow('boom');
    expect(calls).toEqual(['close']);
  });
});

describe.each([1, 7, 1000])('at batch size %i', (batchSize) => {
  test('every row is accounted for, and rejects keep their order and source values', async () => {
    const rejects = collector();
    const report = await from(numbered(50))
      .map(rejectingIf((n) => n % 10 === 0))
      .filter(({ n }) => n % 3 > 0)
      .map((row) => Object.assign(row, { n: row.n + 100 }))
      .map(rejectingIf((n) => n === 105))
      .to(collector(), { batchSize, rejects });
    expect(report).toMatchObject({ status: 'completed', read: 50, inserted: 29, skipped: 15, rejected: 6 });
    expect(rejects.rows.map(({ n }) => n)).toEqual([5, 10, 20, 30, 40, 50]);
    expect(rejects.rows[0]).toEqual({ n: 5, _line: 5, _error: 'n: 105 is bad' });
  });

  test('the first bad row stops the run, whichever step finds it', async () => {
    const saver = collector();
    const pipeline = from(numbered(50))
      .map(rejectingIf((n) => n === 9))
      .map(rejectingIf((n) => n === 4));
    await expect(pipeline.to(saver, { batchSize })).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      record: 4,
      field: 'n',
    });
    expect(saver.rows).toEqual(numbered(3));
  });

  test('maxErrors is a count or a share of all rows', async () => {
    const run = (maxErrors) =>
      from(numbered(100))
        .map(rejectingIf((n) => n <= 3))
        .to(collector(), { batchSize, maxErrors });
    for (const enough of [3, '3%']) expect(await run(enough)).toMatchObject({ rejected: 3, inserted: 97 });
    for (const few of [2, '2.5%']) await expect(run(few)).rejects.toMatchObject({ code: 'TOO_MANY_ERRORS' });
  });

  test('a slice reads no further than its last row', async () => {
    const pipeline = from(numbered(50))
      .map(rejectingIf((n) => n === 6))
      .slice(2, 3);
    expect(await pipeline.to(collector(), { batchSize })).toMatchObject({
      read: 5,
      inserted: 3,
      skipped: 2,
      rejected: 0,
    });
  });

  test('rows that a slice leaves in a sort count as skipped', async () => {
    const pipeline = from(numbered(50))
      .sorted((a, b) => b.n - a.n)
      .slice(0, 3);
    expect(await pipeline.to(collector(), { batchSize })).toMatchObject({ read: 50, inserted: 3, skipped: 47 });
  });
});

test('the rejects of a run that has too many are kept', async () => {
  const rejects = collector();
  await expect(
    from(numbered(9))
      .map(rejectingIf(() => true))
      .to(collector(), { rejects, maxErrors: 1 }),
  ).rejects.toThrow('maxErrors is 1');
  expect([rejects.rows.length, rejects.calls]).toEqual([2, ['finish', 'commit']]);
});

test('a saver does not get the two fields of a rejects file, and a query does', async () => {
  const rows = [{ n: 1, _line: 2, _error: 'was bad' }];
  const saver = collector();
  await from(rows).to(saver);
  expect(saver.rows).toEqual([{ n: 1 }]);
  expect(await from(rows).toArray()).toEqual(rows);
});

test('a saver that loses rows fails the run', async () => {
  await expect(from(numbered(3)).to(collector({ save: () => ({ inserted: 2 }) }))).rejects.toThrow(
    'did not account for 1',
  );
});

test('a dry run does not open a saver that knows nothing of dry runs', async () => {
  const saver = collector();
  expect(await from(numbered(3)).to(saver, { dryRun: true })).toMatchObject({ inserted: 3, changes: [] });
  expect([saver.rows, saver.calls]).toEqual([[], []]);
});

test('progress is told after each batch', async () => {
  const seen = [];
  await from(numbered(5)).to(collector(), { batchSize: 2, onProgress: ({ read }) => seen.push(read) });
  expect(seen).toEqual([2, 4, 5]);
});

test('options are checked before anything is read', async () => {
  const { state, reader } = endless();
  await expect(from(reader).to(collector(), { maxError: 1 })).rejects.toThrow('Did you mean "maxErrors"?');
  await expect(from(reader).to(collector(), { maxErrors: '5' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  expect(state.batches).toBe(0);
});

test('no password reaches a message', () => {
  const { message } = new RowpipeError('READ_FAILED', 'ftp://ann:p@ss@host/a?token=abc&b=1 failed');
  expect(message).toBe('ftp://ann:***@host/a?token=***&b=1 failed');
});

describe('a lockstep step with a cache', () => {
  /** Gives the order of the step's calls and of the saver's flushes. Row 3 is not in the cache. */
  async function calls(wrap = (step) => step) {
    const seen = [];
    const transform = (batch) => {
      seen.push(`asked ${batch.rows[0].n}`);
      return batch;
    };
    transform.cached = (batch) => (batch.rows[0].n === 3 ? undefined : batch);
    const held = [];
    const sink = {
      save({ rows }) {
        held.push(rows[0].n);
        return {};
      },
      flush() {
        if (held.length > 0) seen.push(`saved ${held}`);
        return { inserted: held.splice(0).length };
      },
    };
    await from(numbered(5))
      .through({ open: () => wrap({ transform, settle() {} }) })
      .to({ open: () => sink }, { batchSize: 1 });
    return seen;
  }

  test('lets the saver lag, which catches up before the step asks the database', async () => {
    expect(await calls()).toEqual(['saved 1,2', 'asked 3', 'saved 3', 'saved 4,5']);
  });

  test('is not passed by when another step wraps it', async () => {
    const seen = await calls((step) => ({ ...step, transform: (batch) => step.transform(batch) }));
    expect(seen).toEqual([1, 2, 3, 4, 5].flatMap((n) => [`asked ${n}`, `saved ${n}`]));
  });
});
