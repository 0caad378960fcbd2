import { type ColumnType, foldName, getField, listOf, matchName } from '@rowpipe/core';
import { type Session, storeOf, type TableColumn } from '@rowpipe/databases/contracts';
import { Binding, type Relation } from '@rowpipe/jobs/importer';
import type { FieldOptions } from '@rowpipe/transforms/mapping';
import { LOOP, type SourceName, splitPath } from '@rowpipe/transforms/paths';
import { nameOfRule, parametersOfRule, splitRules } from '@rowpipe/transforms/validation';
import type { FieldKind } from '../api/views.ts';
import { type Call, databaseOf, definitionOf } from '../handler/call.ts';
import type { ImporterSettings } from '../handler/handler-options.ts';
import type { Field, RelatedTable } from './field.ts';

type Draft = { -readonly [Name in keyof Field]: Field[Name] };

const KIND_OF_TYPE: Partial<Record<ColumnType['kind'], FieldKind>> = {
  ...{ integer: 'integer', decimal: 'number', float: 'number', boolean: 'boolean', uuid: 'uuid', json: 'json' },
  ...{ date: 'date', datetime: 'datetime', instant: 'datetime', time: 'time' },
};
const KIND_OF_RULE = new Map<string, FieldKind>([
  ...(['email', 'url', 'uuid', 'integer', 'boolean', 'date'] as const).map((kind) => [kind, kind] as const),
  ['numeric', 'number'],
]);
const KIND_OF_NAME: readonly (readonly [RegExp, FieldKind])[] = [
  [/email/, 'email'],
  [/phone|mobile/, 'phone'],
  [/url$|website|homepage/, 'url'],
];

/** `lines.*.sku` is read from the column `lines`. */
function columnOfPath(path: string): string {
  const segments = splitPath(path);
  return (segments.indexOf(LOOP) > 0 ? segments.slice(0, segments.indexOf(LOOP)) : segments).join('.');
}

/** The fields by their folded names and aliases, in the order in which the importer names them. */
class Drafts {
  readonly list: Draft[] = [];

  find(name: string): Draft | undefined {
    return this.list.find((field) => [field.name, ...field.aliases].some((one) => foldName(one) === foldName(name)));
  }

  /** A source that has only a position is called `fallback`. */
  get(sources: readonly SourceName[], fallback = ''): Draft {
    const [name = fallback, ...aliases] = sources.filter((one) => typeof one === 'string').map(columnOfPath);
    const positions = sources.filter((one) => typeof one === 'number');
    const known = this.list.find(
      (field) => foldName(field.name) === foldName(name) || positions.some((at) => field.positions.includes(at)),
    );
    if (known) return known;
    const flags = { key: false, multiple: false, hasChoices: false, converted: false };
    const field: Draft = { name, label: name, aliases, kind: 'text', targets: [], positions, ...flags };
    this.list.push(field);
    return field;
  }
}

function takeColumn(field: Draft, column: TableColumn | undefined, options: FieldOptions = {}): void {
  if (!column) return;
  const converted = options.convert !== undefined;
  field.column ??= column.name;
  if (!converted) field.kind = KIND_OF_TYPE[column.type.kind] ?? field.kind;
  if (!converted && column.type.kind === 'enum') field.allowed = column.type.values;
  if (!column.nullable && !column.hasDefault && options.default === undefined) field.required ??= 'new';
}

async function relatedTable(
  binding: Binding,
  relation: Relation,
  target: string,
  session: Session,
): Promise<RelatedTable | undefined> {
  if (relation.kind === 'children') return undefined;
  const { table, id } = relation.options;
  const entries = binding.definition.entries;
  const entry = entries.indexOf(entries.filter(({ kind }) => kind !== 'field')[binding.relations.indexOf(relation)]);
  const match = listOf(relation.options.match);
  if (match.length !== relation.fields.length) return undefined;
  const found = { table, match: match[relation.fields.indexOf(target)], entry };
  if (relation.kind === 'relateMany') return found;
  const { columns } = relation;
  const foreignKey = binding.table?.foreignKeys.find((key) => key.columns.join() === columns.join());
  const references = id ? listOf(id) : (foreignKey?.references ?? (await session.describe(table))?.primaryKey ?? []);
  return references.length === columns.length ? { ...found, link: { columns, references } } : found;
}

async function addMapped(drafts: Drafts, binding: Binding, session: Session): Promise<void> {
  const columnNamed = (name: string): TableColumn | undefined =>
    binding.table?.columns.find((column) => column.name === matchName(name, binding.columnNames));
  for (const [target, options] of binding.fields) {
    if ('value' in options) continue;
    const relation = binding.relationOf(target);
    const sources = options.fromAll?.map((one) => [one]) ?? [listOf(options.from ?? target)];
    for (const [at, names] of sources.entries()) {
      const field = drafts.get(names, sources.length > 1 ? `${target} ${at + 1}` : target);
      const type = Object(listOf(options.convert).at(-1)).type as ColumnType | undefined;
      field.targets = [...field.targets, target];
      field.key ||= binding.key.fields.includes(target);
      field.converted ||= options.convert !== undefined || relation !== undefined;
      if (options.required ?? binding.definition.strictHeaders) field.required = 'always';
      if (options.fromAll) continue;
      // Whole cents are written as a decimal number.
      if (type) field.kind = type.kind === 'integer' ? 'number' : (KIND_OF_TYPE[type.kind] ?? field.kind);
      if (!relation) takeColumn(field, columnNamed(target), options);
      if (!relation && !binding.table?.columns.length) field.column ??= target;
      if (!relation) continue;
      field.related = await relatedTable(binding, relation, target, session);
      if (relation.kind === 'children') field.kind = 'json';
      if (relation.kind === 'relateMany') field.multiple = Boolean(relation.options.numbered);
      if (relation.kind === 'relateMany' && !field.multiple) field.separator = relation.options.separator ?? ',';
      const isNeeded = relation.kind === 'relate' && columnNamed(relation.columns[0])?.nullable === false;
      if (isNeeded && options.default === undefined) field.required ??= 'new';
    }
  }
}

/** Without a mapping, columns go by their names. Those that the server or the importer fills are not offered. */
function addRest(drafts: Drafts, binding: Binding, { scope }: Call): void {
  const { model, save } = binding.definition;
  const filled = [
    ...binding.fields.keys(),
    ...binding.relations.flatMap(({ columns }) => columns),
    ...Object.keys({ ...scope, ...save.insertDefaults }),
    ...listOf(save.touch),
    ...listOf(save.softDelete),
  ].map(foldName);
  const columns = binding.table?.columns ?? [];
  for (const name of model.columns ?? binding.columnNames) {
    const column = columns.find((one) => foldName(one.name) === foldName(name));
    if (filled.includes(foldName(name)) || column?.computed || column?.autoIncrement || drafts.find(name)) continue;
    const field = Object.assign(drafts.get([name.replaceAll('.', '\\.')]), { targets: [name], column: name });
    takeColumn(field, column, { default: getField(model.defaults ?? {}, name) });
  }
}

function addRules(drafts: Drafts, { definition }: Binding): void {
  for (const [name, rules] of definition.validations.flatMap((validation) => Object.entries(validation.rules ?? {}))) {
    const field = drafts.find(columnOfPath(name)) ?? drafts.get([name]);
    const items = name.includes(LOOP) ? [] : splitRules(rules);
    const names = items.map(nameOfRule);
    if (names.includes('required') && !names.includes('sometimes')) field.required = 'always';
    if (names.includes('in')) field.allowed = parametersOfRule(items[names.indexOf('in')] as string);
    for (const rule of names) field.kind = KIND_OF_RULE.get(rule) ?? field.kind;
  }
}

function finished(field: Draft, settings: ImporterSettings['fields'] = {}): Field[] {
  const given = Object.entries(settings).find(([name]) => foldName(name) === foldName(field.name))?.[1] ?? {};
  if (given === false) return [];
  const { label = field.label, description, aliases = [], choices = true } = given;
  const named = KIND_OF_NAME.find(([pattern]) => pattern.test(foldName(field.name)))?.[1];
  const kind = field.kind === 'text' && named ? named : field.kind;
  const hasChoices = choices && (field.allowed ?? field.related) !== undefined;
  return [{ ...field, label, description, kind, aliases: [...field.aliases, ...aliases], hasChoices }];
}

export const importerSettings = ({ service, name }: Call): ImporterSettings =>
  (getField(service.settings.importers, name) as ImporterSettings | undefined) ?? {};

/** The source columns that an importer offers. An upload's columns can be matched with these and no others. */
export async function importerFields(call: Call): Promise<Field[]> {
  const definition = definitionOf(call);
  const { fields: settings } = importerSettings(call);
  const drafts = new Drafts();
  await storeOf(await databaseOf(call), 'importHandler').withSession(async (session) => {
    const binding = await Binding.open(definition, session);
    await addMapped(drafts, binding, session);
    if (binding.keepsRest) addRest(drafts, binding, call);
    addRules(drafts, binding);
  });
  for (const name of Object.keys(settings ?? {})) drafts.get([name]);
  return drafts.list.flatMap((field) => finished(field, settings));
}
