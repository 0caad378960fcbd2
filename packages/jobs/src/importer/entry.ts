import { checkArgument, checkOptions, invalidOption, is, listOf, matchName } from '@rowpipe/core';
import { compileField, type FieldOptions } from '@rowpipe/transforms/mapping';
import { isSourceNames, type SourceName } from '@rowpipe/transforms/paths';
import { CHILDREN_OPTIONS, RELATE_MANY_OPTIONS, RELATE_OPTIONS } from '@rowpipe/transforms/relations';
import { type Model, relationNamed, tableOfRelation } from '../model/index.ts';
import type { BelongsTo, BelongsToMany, Entry, HasChildren, ImporterDefinition, SourceColumn } from './definition.ts';

const CELL_OPTIONS = { convert: is.anything, default: is.anything, required: is.boolean };

function checkImportable({ table, relations }: Model, related: string, owner: string): void {
  if (!relations || Object.values(relations).map(tableOfRelation).includes(related)) return;
  throw invalidOption(owner, `the model of ${table} has no relation to ${related}`, 'Add one to its relations.');
}

export function fieldEntry(
  model: Model,
  owner: string,
  target: string,
  { exported, ...field }: FieldOptions & { readonly exported?: boolean },
): Entry {
  checkArgument(owner, 'the column', target, is.name);
  const { segments } = compileField(target, field, owner);
  if (model.columns && matchName(segments[0], model.columns) === undefined) {
    throw invalidOption(owner, `the model of ${model.table} does not let "${target}" be imported`);
  }
  return { kind: 'field', target, field, exported };
}

function declared<Options>(model: Model, name: string, type: 'belongsTo' | 'belongsToMany', owner: string): Options {
  const { type: _type, ...options } = relationNamed(model, name, [type], owner);
  return options as Options;
}

/** For a composite `match` a list has a column for each part; otherwise it lists aliases. */
export function relateEntry(
  model: Model,
  source: SourceName | readonly SourceColumn[],
  relation: string | BelongsTo,
): Entry {
  const options = typeof relation === 'string' ? declared<BelongsTo>(model, relation, 'belongsTo', 'relate') : relation;
  const { from: _from, keep: _keep, ...checks } = RELATE_OPTIONS;
  checkOptions('relate', options, { ...checks, ...CELL_OPTIONS });
  checkImportable(model, options.table, 'relate');
  const parts = listOf(options.match).length;
  const sources = parts > 1 ? listOf<SourceColumn>(source) : [source as SourceColumn];
  for (const one of sources) checkArgument('relate', 'the source', one, isSourceNames);
  if (sources.length !== 1 && sources.length !== parts) {
    throw invalidOption('relate', 'the source must name a column for each column of match');
  }
  return { kind: 'relate', sources, options };
}

export function relateManyEntry(model: Model, source: SourceColumn, relation: string | BelongsToMany): Entry {
  const options =
    typeof relation === 'string' ? declared<BelongsToMany>(model, relation, 'belongsToMany', 'relateMany') : relation;
  const { from: _from, ...checks } = RELATE_MANY_OPTIONS;
  checkOptions('relateMany', options, { ...checks, ...CELL_OPTIONS });
  checkArgument('relateMany', 'the source', source, options.numbered ? is.name : isSourceNames);
  checkImportable(model, options.table, 'relateMany');
  return { kind: 'relateMany', sources: [source], options };
}

export function childrenEntry(
  model: Model,
  source: SourceColumn,
  child: ImporterDefinition,
  options: HasChildren,
): Entry {
  const { from: _from, table: _table, through: _through, ...checks } = CHILDREN_OPTIONS;
  checkArgument('children', 'the source', source, isSourceNames);
  checkOptions('children', options, { ...checks, as: is.name });
  checkImportable(model, child.model.table, 'children');
  const { afterRow, listeners, run } = child;
  const { insertDefaults: _defaults, touch: _touch, ...save } = child.save;
  const ofRuns = [child.source, child.timestamp, child.resolveModel, child.idColumn, child.rejects];
  if (ofRuns.some(Boolean) || [afterRow, listeners, save, run].some((part) => Object.keys(part).length > 0)) {
    throw invalidOption(
      'children',
      'their importer can only prepare, validate, map, relate and key rows, and set insertDefaults and touch',
      "The source, modes, afterRow and listeners belong to the parent's.",
    );
  }
  return { kind: 'children', sources: [source], options, child };
}
