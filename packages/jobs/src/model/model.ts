import { checkArgument, checkOptions, invalidOption, is, type Row, suggestName } from '@rowpipe/core';
import type { ChildrenOptions, RelateManyOptions, RelateOptions } from '@rowpipe/transforms/relations';
import type { Rules } from '@rowpipe/transforms/validation';

/** A relation that may be imported, with the options of `relate`, `relateMany` or `children`. */
export type ModelRelation =
  | ({ readonly type: 'belongsTo' } & Omit<RelateOptions, 'from' | 'keep'>)
  | ({ readonly type: 'belongsToMany' } & Omit<RelateManyOptions, 'from'>)
  | ({ readonly type: 'hasOne' | 'hasMany'; readonly model: string | Model } & Omit<
      ChildrenOptions,
      'from' | 'table' | 'through' | 'one'
    >);

/** What may be imported into a table. Where a part is left out, the table's schema serves. */
export interface Model {
  readonly table: string;
  /** The columns that an import may set; all by default. */
  readonly columns?: readonly string[];
  /** Values, or functions of the mapped row, for columns that are null or absent. One for a column that the source lacks never changes a stored row. */
  readonly defaults?: Row;
  /** Rules by column, for `validateWithModelRules`. */
  readonly rules?: Rules;
  /** The relations that an import may set, by name; any by default. */
  readonly relations?: Readonly<Record<string, ModelRelation>>;
}

const RELATION_TYPES = is.oneOf('belongsTo', 'belongsToMany', 'hasOne', 'hasMany');

/** A table's name, or a checked model, as a model. `owner` is the function that was given it. */
export function toModel(model: string | Model, owner: string): Model {
  checkArgument(owner, 'the table', model, is.either(is.name, is.check('a model', is.object.accepts)));
  if (typeof model === 'string') return { table: model };
  checkOptions(`${owner}, model`, model, {
    table: is.required(is.name),
    columns: is.listOf(is.name),
    defaults: is.object,
    rules: is.object,
    relations: is.object,
  });
  for (const [name, relation] of Object.entries(model.relations ?? {})) {
    checkArgument(`${owner}, model`, `relations.${name}.type`, relation?.type, RELATION_TYPES);
  }
  return model;
}

export function tableOfRelation(relation: ModelRelation): string {
  if (!('model' in relation)) return relation.table;
  return typeof relation.model === 'string' ? relation.model : relation.model.table;
}

/** The model's relation of this name, which must have one of these types. */
export function relationNamed<Type extends ModelRelation['type']>(
  { table, relations = {} }: Model,
  name: string,
  types: readonly Type[],
  owner: string,
): ModelRelation & { readonly type: Type } {
  if (!Object.hasOwn(relations, name)) {
    const hint = suggestName(name, Object.keys(relations));
    throw invalidOption(owner, `the model of ${table} has no relation "${name}"`, hint);
  }
  checkArgument(owner, `the type of the relation "${name}"`, relations[name].type, is.oneOf(...types));
  return relations[name] as ModelRelation & { readonly type: Type };
}
