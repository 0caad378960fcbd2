import { matchName, suggestName, type Transformer } from '@rowpipe/core';
import type { Database, Session, Table } from '@rowpipe/databases/contracts';
import { children, relate, relateMany } from '@rowpipe/transforms/relations';
import type { Model, ModelRelation } from '../../model/index.ts';
import type { Mistakes } from '../syntax/mistakes.ts';
import type { MapNode, ObjectNode } from '../syntax/tree.ts';
import { objectsOf } from './apply-model.ts';
import { isImportable, modelOfChildren, relationOf } from './find-model.ts';
import { childTable } from './find-tables.ts';

export interface TargetSetting {
  readonly database: Database;
  readonly session: Session;
  readonly mistakes: Mistakes;
  readonly unknownColumns: 'fail' | 'ignore' | 'add' | undefined;
}

/** Only the map's own table can gain columns. */
const forChildren = (action: string | undefined): 'ignore' | undefined => (action === 'ignore' ? action : undefined);

/** Matches a map's fields with the target's tables. Each field is a column, or holds rows of another table. */
export class TargetPlanner {
  /** The fields that their model does not allow. */
  readonly refused = new Set<MapNode>();
  readonly #setting: TargetSetting;

  constructor(setting: TargetSetting) {
    this.#setting = setting;
  }

  /** The steps for the relations of these objects. */
  async steps(objects: readonly ObjectNode[], table: Table, model: Model | undefined): Promise<Transformer[]> {
    const steps: Transformer[] = [];
    for (const name of new Set(objects.flatMap(({ fields }) => [...fields.keys()]))) {
      const nodes = objects.flatMap(({ fields }) => fields.get(name) ?? []);
      const relation = relationOf(model, name);
      const step = await (relation ? this.#declared(name, nodes, relation) : this.#bySchema(name, nodes, table, model));
      if (step) steps.push(step);
    }
    return steps;
  }

  async #declared(from: string, nodes: readonly MapNode[], relation: ModelRelation): Promise<Transformer | undefined> {
    const { database, session, mistakes, unknownColumns } = this.#setting;
    if (relation.type === 'belongsTo') {
      const { type: _, ...options } = relation;
      return relate(database, { ...options, from });
    }
    if (relation.type === 'belongsToMany') {
      const { type: _, ...options } = relation;
      return relateMany(database, { ...options, from });
    }
    const { type, model: _, ...options } = relation;
    const model = modelOfChildren(relation) as Model;
    const table = await session.describe(model.table);
    if (!table) return mistakes.add(nodes[0].at, `there is no table "${model.table}" for this relation`);
    const through = await this.steps(nodes.flatMap(objectsOf), table, model);
    return children(database, {
      unknownColumns: forChildren(unknownColumns),
      ...options,
      from,
      table: table.name,
      one: type === 'hasOne',
      through,
    });
  }

  async #bySchema(
    from: string,
    nodes: readonly MapNode[],
    parent: Table,
    model?: Model,
  ): Promise<Transformer | undefined> {
    const { database, session, mistakes, unknownColumns } = this.#setting;
    if (session.capabilities.nestsRelations) return undefined;
    const columns = parent.columns.map(({ name }) => name);
    const objects = nodes.flatMap(objectsOf);
    const isColumn = matchName(from, columns) !== undefined;
    const table = isColumn ? undefined : await childTable(session, parent, from);
    if (isColumn ? !isImportable(model, from) : model?.relations && (table || objects.length > 0)) {
      for (const node of nodes) this.refused.add(node);
      return undefined;
    }
    const [{ at, kind }] = nodes;
    if (table) {
      const through = await this.steps(objects, table, undefined);
      return children(database, {
        from,
        table: table.name,
        one: kind === 'object',
        through,
        unknownColumns: forChildren(unknownColumns),
      });
    }
    if (isColumn || (unknownColumns ?? 'fail') !== 'fail') return undefined;
    const problem = `${parent.name} has no column "${from}"`;
    if (objects.length === 0) return mistakes.add(at, `${problem}. ${suggestName(from, columns)}`);
    return mistakes.add(at, `${problem}, and no table of that name points at it. Name the relation in a model`);
  }
}
