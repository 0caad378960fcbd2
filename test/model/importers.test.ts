import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { FUZZ_TIMEOUT, fuzzing } from '../support/table-runs.ts';
import { importCase, UNREADABLE } from './cases.ts';
import { correctRejects, fittingRows, importerOf, writeSource } from './importer-of.ts';
import { emptyState, NO_PARENT, rowByRowImport } from './row-by-row-import.ts';
import { openStore } from './stores.ts';

const CASES = { sqlite: 28, postgres: 7, mysql: 7, mongodb: 7 };

/** Leaves out what does not apply to the mode or the engine. */
function settingOf({ own, ...drawn }, engine) {
  const { mode, preserve, category, tags } = drawn;
  const inRow = (links) => links && { ...links, inRow: true };
  const inDocuments = engine === 'mongodb' && { foreignKeys: 'none', tags: inRow(tags), peers: inRow(own.peers) };
  const softDelete = drawn.softDelete && (mode === 'sync' || mode === 'prune');
  return {
    ...drawn,
    ...own,
    softDelete,
    preserve: preserve === 'category' && !category ? undefined : preserve,
    ...inDocuments,
  };
}

/** What an earlier import of these rows has left, in which everything that was missing got created. */
function stateAfter(rows, setting) {
  const relations = ['category', 'tags', 'parent', 'peers'].filter((name) => setting[name]);
  const creating = Object.fromEntries(relations.map((name) => [name, { ...setting[name], ifMissing: 'create' }]));
  const { state } = rowByRowImport(
    { ...setting, ...creating, mode: 'update', onDuplicate: 'update' },
    emptyState(),
    rows,
  );
  if (setting.softDelete && state.items[setting.gone]) state.items[setting.gone].gone = true;
  return state;
}

async function checkCase(store, folder, setting) {
  const { format, batchSize, mode } = setting;
  const source = join(folder, `source.${format.extension}`);
  const rejects = join(folder, `rejects.${setting.rejectsAsCsv ? 'csv' : format.extension}`);
  const items = importerOf(setting, source);
  const db = setting.tenants === 'scoped' ? store.db.scoped({ tenant_id: 1 }) : store.db;
  const isAtomic = store.db.engine !== 'mongodb' && !setting.commitsAsItGoes;
  const pace = { batchSize, chunkSize: batchSize, transaction: setting.commitsAsItGoes ? 'none' : undefined };

  const rows = fittingRows(setting.rows, setting);
  const before = fittingRows(setting.before, setting);
  await writeSource(source, rows, format);
  await store.reset(setting, stateAfter(before, setting), stateAfter([...rows, ...before], setting));
  let now = await store.read();
  const { other } = now;

  async function outcomeOf(definition, options) {
    const rejected = [];
    const onReject = ({ origin }) => rejected.push(origin.record);
    try {
      const { inserted, updated, unchanged, skipped, deleted, ...report } = await definition.run(db, {
        ...pace,
        maxErrors: 100,
        onReject,
        ...options,
      });
      const counts = { inserted, updated, unchanged, skipped, deleted, rejected: report.rejected };
      return { counts, rejected: rejected.sort((a, b) => a - b) };
    } catch (error) {
      if (error.code !== 'UNSAFE_OPERATION' && error.code !== 'CONSTRAINT_VIOLATION') throw error;
      return { fails: true };
    }
  }

  /** Holds a run to the model. Gives nothing if the tables are in no state to go on with. */
  async function check(step, changes, given, options) {
    const changed = { ...setting, ...changes };
    const { state, ...expected } = rowByRowImport(changed, now.state, given, setting.foreignKeys !== 'none');
    const definition = importerOf(changed, source);
    const earlier = now;
    if (step === 'first run') {
      expect(await outcomeOf(definition, { dryRun: true }), 'dry run').toEqual(expected);
      expect(await store.read(), 'after the dry run').toEqual(earlier);
    }
    expect(await outcomeOf(definition, options), step).toEqual(expected);
    now = await store.read();
    expect({ other: now.other, strays: now.strays }, `after the ${step}`).toEqual({ other, strays: [] });
    if (expected.fails && isAtomic) expect(now, `after the failed ${step}`).toEqual(earlier);
    if (expected.fails) return undefined;
    expect([now.state, now.items], `after the ${step}`).toEqual([state, Object.keys(state.items).length]);
    const dangles = Object.values(state.items).some(({ parent, peers }) => [parent, ...peers].includes(NO_PARENT));
    return dangles ? undefined : expected;
  }

  const { items: itemsBefore } = now.state;
  const first = await check('first run', {}, rows, { rejects });
  if (!first) return;

  const once = now;
  if (!(await check('second run', {}, rows, { batchSize: 1000, chunkSize: 1000 }))) return;
  const isPlain =
    first.counts.rejected + first.counts.skipped === 0 && new Set(rows.map(({ code }) => code)).size === rows.length;
  const compared = mode === 'overwrite' ? 'state' : 'stored';
  // A source that lists a peer and also has it deleted means something else the second time.
  const losesPeer = rows.some(({ peers }) => peers?.some((code) => itemsBefore[code] && !once.state.items[code]));
  // So does one in which a relation takes a code for null, and the other relation then creates it.
  const gainsRow = [
    ['parent', 'peers'],
    ['peers', 'parent'],
  ].some(
    ([one, other]) =>
      setting[one]?.ifMissing === 'null' &&
      setting[other]?.ifMissing === 'create' &&
      rows
        .flatMap((row) => row[one] ?? [])
        .some((code) => !itemsBefore[code] && once.state.items[code] && !rows.some((row) => row.code === code)),
  );
  if (isPlain && (mode === 'overwrite' || !(losesPeer || gainsRow)))
    expect(now[compared], 'nothing changes').toEqual(once[compared]);

  if (first.rejected.length > 0) {
    await correctRejects(rejects);
    const clean = first.rejected.map((record) =>
      JSON.parse(JSON.stringify(rows[record - 1]).replaceAll(`"${UNREADABLE}"`, '7')),
    );
    const fedBack = { mode: mode === 'append' ? mode : 'update', softDelete: false };
    await check('run of the corrected rejects', fedBack, clean, { source: rejects });
  }

  const { stored, state } = now;
  const live = Object.values(state.items).filter(({ gone }) => !gone).length;
  expect(await items.export(db, { batchSize }), 'export').toMatchObject({ inserted: live });
  if (live === 0) return;
  const again = await importerOf({ ...setting, mode: 'sync', onDuplicate: 'update' }, source).run(db, pace);
  expect(again, 'run of the export').toMatchObject({ read: live, unchanged: live, deleted: 0 });
  expect((await store.read()).stored, 'after the run of the export').toEqual(stored);
}

test.each(ENGINES)(
  'on %s, importers give what a row-by-row import would, and leave another tenant alone',
  async (engine) => {
    const [stores, folder] = [{}, scratch()];
    const property = fc.asyncProperty(importCase, async (drawn) => {
      const setting = settingOf(drawn, engine);
      stores[setting.foreignKeys] ??= await openStore(engine, setting.foreignKeys);
      await checkCase(stores[setting.foreignKeys], folder, setting);
    });
    // Shrinking takes many more cases, so it waits for FUZZ_SHRINK=1.
    await fc.assert(property, { ...fuzzing(CASES[engine]), endOnFailure: !process.env.FUZZ_SHRINK });
  },
  FUZZ_TIMEOUT,
);
