import { suggestName, type Transformer } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import type { SqlSaverOptions } from '@rowpipe/savers/sql';
import type { CheckedMap } from '../syntax/check-map.ts';
import { Mistakes } from '../syntax/mistakes.ts';
import type { MapNode, ObjectNode } from '../syntax/tree.ts';
import { objectsOf, withObjects } from './apply-model.ts';
import { findModel, type Models } from './find-model.ts';
import { firstTable } from './find-tables.ts';
import { TargetPlanner } from './target-planner.ts';

/** How a map's rows get into one database. */
export interface TargetPlan {
  readonly table: string;
  /** Without the relations that may not be written. */
  readonly root: ObjectNode;
  /** Their places in the map. */
  readonly ignored: readonly string[];
  readonly steps: readonly Transformer[];
}

export interface TargetChoice {
  /** Takes the place of the model's table. */
  readonly table?: string;
  /** The table of a map that has no model. */
  readonly otherwise?: string;
  readonly options: SqlSaverOptions;
}

function without(node: ObjectNode, refused: ReadonlySet<MapNode>): ObjectNode {
  const kept = [...node.fields].filter(([, field]) => !refused.has(field));
  const fields = new Map(kept.map(([name, field]) => [name, withObjects(field, (one) => without(one, refused))]));
  return { ...node, fields };
}

/** Finds the tables of a map and its children, and fails for a field that has no place in them. */
export function planTarget(
  database: Database,
  map: CheckedMap,
  models: Models,
  choice: TargetChoice,
): Promise<TargetPlan> {
  const { root } = map;
  const mistakes = new Mistakes(map.file);
  const { model, tables } = findModel(models, map.model);
  const fixed = choice.table ?? (map.model === undefined ? choice.otherwise : undefined);
  if (fixed === undefined && map.model === undefined) throw mistakes.only('model', 'is missing, and no table is named');
  return storeOf(database, 'sourceMap').withSession(async (session) => {
    const found = fixed === undefined && !model ? await firstTable(session, tables) : undefined;
    const table = found ?? (await session.describe(fixed ?? tables[0]));
    const plan = { table: table?.name ?? fixed ?? tables[0], root, ignored: [], steps: [] };
    if (!table) {
      // A new table would take children for JSON, and they have no table of their own to go to.
      const child = [...root.fields.values()].find((field) => objectsOf(field).length > 0);
      if (!child) return plan;
      const hint = suggestName(plan.table, await session.tableNames());
      mistakes.add(child.at, `the table "${plan.table}" does not exist, and children need their tables. ${hint}`);
      throw mistakes.error('NOT_FOUND');
    }
    const { unknownColumns } = choice.options;
    const planner = new TargetPlanner({ database, session, mistakes, unknownColumns });
    const steps = await planner.steps([root], table, model);
    mistakes.throwAny('COLUMN_MISMATCH');
    const ignored = [...planner.refused].map(({ at }) => at);
    return { ...plan, root: without(root, planner.refused), ignored, steps };
  });
}
