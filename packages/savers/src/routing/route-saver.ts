import {
  type Awaitable,
  andThen,
  type Batch,
  checkArgument,
  invalidOption,
  is,
  type Origin,
  type Outlet,
  type Row,
  RowpipeError,
  rejectRow,
  rowByRow,
  type Saved,
  type Saver,
  SKIP,
  showValue,
} from '@rowpipe/core';
import { Branches, dryRunOf, saverOf, sumOf, type Target } from './branches.ts';

/** Each open saver holds a file or buffers, and the names come from the data. */
const MOST_ROUTES = 1000;

interface Routed<T> {
  readonly name: string;
  readonly rows: T[];
  readonly origins: Origin[];
}

/**
 * Sends each row to the saver whose name `choose` gives; null skips the row. `savers` lists them by name, in
 * the order in which a batch is written, or is a function that makes each when its name first comes up.
 *
 * @example
 * routeSaver((row) => (row.kind === 'firm' ? 'firms' : 'people'), (table) => sqlSaver(db, table))
 */
export function routeSaver<T = Row>(
  choose: (row: T, origin: Origin) => Awaitable<string | null | undefined>,
  savers: Readonly<Record<string, Target<NoInfer<T>>>> | ((name: string) => Awaitable<Target<NoInfer<T>>>),
): Saver<T> {
  checkArgument('routeSaver', 'its first argument', choose, is.function);
  checkArgument('routeSaver', 'the savers', savers, is.either(is.object, is.function));
  const make = typeof savers === 'function' ? savers : undefined;
  const listed = new Map(
    Object.entries(make ? {} : savers).map(([name, one]) => [name, saverOf<T>('routeSaver', name, one)]),
  );

  const routeOf = (name: unknown): string | typeof SKIP => {
    if (name === null || name === undefined) return SKIP;
    if (typeof name === 'string' && (make || listed.has(name))) return name;
    throw rejectRow(`there is no saver for ${showValue(name)}`, {
      code: 'NOT_FOUND',
      reasonCode: 'NO_ROUTE',
      facts: { route: String(name) },
    });
  };

  return {
    dryRun: dryRunOf([...listed.values()]),
    async open(context) {
      const results: Saved[] = [];
      const branches = new Branches<T>('routeSaver', context, (_, saved) => results.push(saved));
      const outlets = new Map<string, Outlet<T>>();
      const left = (): number =>
        results.reduce((rest, { rejects }) => rest - (rejects?.length ?? 0), context.rejectsLeft());
      let inOrder = false;
      const rejectsLeft = (): number => (inOrder ? Math.max(0, left()) : Number.POSITIVE_INFINITY);
      for (const [name, saver] of listed) outlets.set(name, await branches.open(saver, rejectsLeft));

      const openRoute = async (name: string, target: Target<T>): Promise<void> => {
        if (outlets.size === MOST_ROUTES) {
          throw new RowpipeError('LIMIT_EXCEEDED', `routeSaver: the rows name more than ${MOST_ROUTES} savers`);
        }
        const outlet = await branches.open(saverOf('routeSaver', `the saver for "${name}"`, target), rejectsLeft);
        if (outlet.sink.spare) {
          const hint = 'List the savers in an object, so that one that gets no rows is also opened.';
          throw invalidOption(
            'routeSaver',
            'a saver that deletes what the source lacks cannot be made on demand',
            hint,
          );
        }
        outlets.set(name, outlet);
      };

      /** Without a transaction, saved rows stay. So no row may be saved ahead of an earlier one whose reject would end the run. */
      const mustKeepOrder = (): boolean => {
        const commits = context.transaction === 'row' || context.transaction === 'none';
        const permanent = branches.outlets.some(({ sink }) => (sink.undo ?? 'never') === 'never' && !sink.transaction);
        return Number.isFinite(left()) && !context.dryRun && (commits || permanent);
      };

      const save = async (batch: Batch<T>): Promise<Saved> => {
        const chosen = await rowByRow<T, { name: string; row: T }>(batch, (row, origin) =>
          andThen(choose(row, origin), (name) => {
            const route = routeOf(name);
            return route === SKIP ? route : { name: route, row };
          }),
        );
        for (const { name } of chosen.rows) if (make && !outlets.has(name)) await openRoute(name, await make(name));
        inOrder = mustKeepOrder();
        const own = [...(chosen.rejects ?? [])];
        for (const routed of inOrder ? inRuns(chosen, own) : inGroups(chosen, outlets.keys())) {
          while (inOrder && left() >= 0 && own[0]?.origin.record < routed.origins[0].record)
            results.push({ rejects: own.splice(0, 1) });
          if (inOrder && left() < 0) return sumOf(results.splice(0));
          await branches.save(outlets.get(routed.name) as Outlet<T>, routed);
          if (inOrder) await branches.rest();
        }
        return sumOf([...results.splice(0), { rejects: own, skipped: chosen.skipped }]);
      };

      return {
        ...branches.sink(),
        get undo() {
          return branches.undo;
        },
        transaction: branches.transaction,
        save,
        flush: async (last) => {
          await branches.flush(last);
          return sumOf(results.splice(0));
        },
        finish: async ({ complete }) => sumOf(await branches.finish(complete)),
      };
    },
  };
}

type Chosen<T> = Batch<{ name: string; row: T }>;

/** All the rows of each saver together. */
function inGroups<T>({ rows, origins }: Chosen<T>, names: Iterable<string>): Routed<T>[] {
  const groups = new Map([...names].map((name): [string, Routed<T>] => [name, { name, rows: [], origins: [] }]));
  for (const [index, { name, row }] of rows.entries()) {
    groups.get(name)?.rows.push(row);
    groups.get(name)?.origins.push(origins[index]);
  }
  return [...groups.values()].filter((group) => group.rows.length > 0);
}

/** Only neighbours together, and not across a rejected row. */
function inRuns<T>({ rows, origins }: Chosen<T>, rejects: readonly { origin: Origin }[]): Routed<T>[] {
  const runs: Routed<T>[] = [];
  let passed = 0;
  for (const [index, { name, row }] of rows.entries()) {
    const before = passed;
    while (rejects[passed]?.origin.record < origins[index].record) passed++;
    if (runs.at(-1)?.name !== name || passed > before) runs.push({ name, rows: [], origins: [] });
    runs[runs.length - 1].rows.push(row);
    runs[runs.length - 1].origins.push(origins[index]);
  }
  return runs;
}
