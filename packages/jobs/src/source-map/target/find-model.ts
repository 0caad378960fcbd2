import { matchName } from '@rowpipe/core';
import type { Model, ModelRelation } from '../../model/index.ts';
import { classNames, firstRegistered } from '../class-names.ts';
import { tablesOfModel } from './table-names.ts';

export type Models = Readonly<Record<string, Model>>;

/** The model that is registered for a name, if any, and the tables that the name may stand for. */
export function findModel(models: Models, name: string | undefined): { model?: Model; tables: string[] } {
  if (name === undefined) return { tables: [] };
  const tables = tablesOfModel(name);
  const model = firstRegistered(models, [...classNames(name), ...tables]);
  return { model, tables: model ? [model.table] : tables };
}

export function relationOf(model: Model | undefined, field: string): ModelRelation | undefined {
  const name = matchName(field, Object.keys(model?.relations ?? {}));
  return name === undefined ? undefined : model?.relations?.[name];
}

export function modelOfChildren(relation: ModelRelation | undefined): Model | undefined {
  if (!relation || !('model' in relation)) return undefined;
  return typeof relation.model === 'string' ? { table: relation.model } : relation.model;
}

export function isImportable(model: Model | undefined, field: string): boolean {
  return !model?.columns || matchName(field, model.columns) !== undefined;
}
