import { foldName, invalidOption, listOf, matchName, type Row, setField, toText } from '@rowpipe/core';
import type { Capabilities, Session, Table } from '@rowpipe/databases/contracts';
import { type Converter, convert as converters, markPure } from '@rowpipe/transforms/converters';
import type { FieldOptions } from '@rowpipe/transforms/mapping';
import type { SourceName } from '@rowpipe/transforms/paths';
import {
  type ChildrenOptions,
  describeTable,
  inheritedValues,
  type RelateManyOptions,
  type RelateOptions,
} from '@rowpipe/transforms/relations';
import { definedOf, type Entry, type ImporterDefinition, type SourceColumn } from './definition.ts';

/**
 * A relation with its names resolved. `fields` hold its source values in the mapped row; `columns` are where it is
 * stored. `setFields` are those of a composite key's fields that come from `set`, and not from the source.
 */
export type Relation = { readonly fields: readonly string[]; readonly columns: readonly string[] } & (
  | { readonly kind: 'relate'; readonly options: RelateOptions; readonly setFields: readonly string[] }
  | { readonly kind: 'relateMany'; readonly options: RelateManyOptions; readonly heading: string }
  | { readonly kind: 'children'; readonly options: ChildrenOptions; readonly child: Binding }
);

/** Escapes a name, so that `mapFields` does not read it as a path. */
export const literal = (name: string): string => name.replaceAll('.', '\\.');

/** A composite key in one cell is an object, which a flat file holds as JSON. */
const OBJECT_IN_CELL: Converter = markPure({ convert: converters.json().convert, invert: (value) => value });

/** Before a `convert` of the user's, which may make the key from text of any other form. */
const OBJECT_IF_JSON: Converter = markPure({
  convert: (value, row) =>
    typeof value === 'string' && /^\s*[{[]/.test(value) ? OBJECT_IN_CELL.convert(value, row) : value,
  invert: (value) => value,
});

const sourcesOf = (field: FieldOptions): string[] => listOf(field.from ?? field.fromAll).map(String);

const headingOf = (source: SourceColumn): string => String(listOf(source)[0]);

/** Children come from their parent's source, so by default they use its number and date formats. Its generated values reach their relations. */
function withSettingsOf(parent: ImporterDefinition, child: ImporterDefinition): ImporterDefinition {
  const { locale, dateFormat, timeZone, touch } = { ...parent.save, ...definedOf(child.save) };
  const insertDefaults = { ...parent.save.insertDefaults, ...child.save.insertDefaults };
  return { ...child, save: { ...child.save, locale, dateFormat, timeZone, insertDefaults, touch } };
}

/** An importer's definition, resolved against the database's schema. Imports and exports are both built from it. */
export class Binding {
  readonly definition: ImporterDefinition;
  /** Missing if the import is to create it. */
  readonly table: Table | undefined;
  readonly capabilities: Capabilities;
  /** The mapping, by target. A relation's source values have fields of their own, which its step replaces. */
  readonly fields = new Map<string, FieldOptions>();
  readonly relations: Relation[] = [];
  /** The key as the table's columns, and as fields of the mapping. */
  readonly key = { columns: [] as string[], fields: [] as string[] };
  timestamp: { readonly field: string; readonly column: string } | undefined;

  static async open(definition: ImporterDefinition, session: Session): Promise<Binding> {
    const binding = new Binding(definition, await session.describe(definition.model.table), session);
    for (const entry of definition.entries) {
      if (entry.kind === 'field') binding.fields.set(entry.target, entry.field);
      else binding.relations.push(await binding.#relation(entry, session));
    }
    // A column of the scope is the same in every row, and the source need not have it.
    const scoped = Object.keys(binding.table?.scope?.values ?? {});
    const key = definition.key.filter(
      (name) => binding.fieldsReading(name).length > 0 || !matchName(String(name), scoped),
    );
    for (const name of key.length > 0 ? key : definition.key) binding.#addKey(name);
    binding.#addTimestamp();
    return binding;
  }

  private constructor(definition: ImporterDefinition, table: Table | undefined, session: Session) {
    this.definition = definition;
    this.table = table;
    this.capabilities = session.capabilities;
  }

  /** Whether the source columns that nothing reads go to the columns of their names. */
  get keepsRest(): boolean {
    const { mapRest, entries, idColumn } = this.definition;
    const maps = (entry: Entry): boolean =>
      entry.kind === 'field' && !('value' in entry.field) && entry.target !== idColumn;
    return mapRest === true || !entries.some(maps);
  }

  get columnNames(): string[] {
    return this.table?.columns.map(({ name }) => name) ?? [];
  }

  /** The entries of `set`. */
  get sets(): Extract<Entry, { kind: 'field' }>[] {
    return this.definition.entries.flatMap((entry) => (entry.kind === 'field' && 'value' in entry.field ? entry : []));
  }

  /** The stored rows that the importer may export and delete: those within `deleteWhere`, with the constants in its key. */
  get ownRows(): Row | undefined {
    const { deleteWhere } = this.definition.save;
    const constants = this.sets.filter(
      ({ target, field: { value } }) =>
        this.key.fields.includes(target) && value !== undefined && typeof value !== 'function',
    );
    if (constants.length === 0) return deleteWhere;
    const values: Row = { ...deleteWhere };
    for (const { target, field } of constants) {
      const { value } = field;
      const name = target.replaceAll('\\.', '.');
      const column = matchName(name, Object.keys(values)) ?? matchName(name, this.columnNames) ?? name;
      const allowed = Object.hasOwn(values, column) ? listOf(values[column]) : [value];
      const isAllowed = allowed.some(
        (one) => one === value || (one !== null && value !== null && toText(one) === toText(value)),
      );
      setField(values, column, isAllowed ? [value] : []);
    }
    return values;
  }

  /** The fields that read a source column. Those that take it as it is come first. */
  fieldsReading(name: SourceName): string[] {
    const heading = matchName(String(name), [...new Set([...this.fields.values()].flatMap(sourcesOf))]);
    const distance = ({ fromAll, convert }: FieldOptions): number => (fromAll ? 2 : convert ? 1 : 0);
    return [...this.fields]
      .filter(([, field]) => heading !== undefined && sourcesOf(field).includes(heading))
      .sort(([, a], [, b]) => distance(a) - distance(b))
      .map(([target]) => target);
  }

  relationOf(field: string): Relation | undefined {
    return this.relations.find(({ fields }) => fields.includes(field));
  }

  /** A name close to the heading that no column or other field has. */
  #freeName(heading: string): string {
    const targets = this.definition.entries.flatMap((entry) => (entry.kind === 'field' ? entry.target : []));
    const stored = this.relations.flatMap(({ columns }) => columns);
    const taken = new Set([...this.columnNames, ...targets, ...stored, ...this.fields.keys()].map(foldName));
    let name = heading.replace(/[.*\\]/g, ' ');
    while (taken.has(foldName(name))) name += ' source';
    return name;
  }

  async #relation(entry: Exclude<Entry, { kind: 'field' }>, session: Session): Promise<Relation> {
    const heading = headingOf(entry.sources[0]);
    const owner = this.definition.resolveModel ? undefined : this.table?.name;
    if (entry.kind === 'children') {
      const { as = heading, ...options } = entry.options;
      const field = this.capabilities.nestsRelations ? as.replaceAll('.', '_') : this.#freeName(as);
      const child = await Binding.open(withSettingsOf(this.definition, entry.child), session);
      const key = child.key.columns.length > 0 ? child.key.columns : undefined;
      this.fields.set(field, { from: entry.sources[0] });
      const { insertDefaults, touch } = entry.child.save;
      const all = { owner, key, insertDefaults, touch, ...options, from: field, table: entry.child.model.table };
      return { kind: 'children', options: all, child, fields: [field], columns: [field] };
    }
    const { convert: given, default: fallback, required, ...options } = entry.options;
    const isObject = entry.kind === 'relate' && entry.sources.length < listOf(options.match).length;
    const convert = isObject ? [given ? OBJECT_IF_JSON : OBJECT_IN_CELL, ...listOf(given)] : given;
    const sets = entry.sources.map((from) => (entry.sources.length > 1 ? this.#setNamed(from) : undefined));
    const fields = entry.sources.map((from, at) => {
      const field = this.#freeName(headingOf(from));
      this.fields.set(field, sets[at] ?? { from, convert, default: fallback, required });
      return field;
    });
    const related = await describeTable(session, options.table);
    const generated = options.createIfMissing ? inheritedValues(related, this.definition.save, options) : {};
    const sameTable = related.name === this.table?.name;
    if (entry.kind === 'relate') {
      // A reject names the first field, so those that the source has come first.
      const order = [...fields.keys()].sort((a, b) => Number(sets[a] !== undefined) - Number(sets[b] !== undefined));
      const setFields = fields.filter((_, at) => sets[at]);
      const match = setFields.length > 0 ? order.map((at) => listOf(options.match)[at]) : options.match;
      const from = order.map((at) => fields[at]);
      const as = listOf(options.as ?? this.#foreignKey(related, headingOf(entry.sources[order[0]])));
      return {
        kind: 'relate',
        options: { sameTable, ...options, ...generated, match, from, as },
        fields: from,
        setFields,
        columns: as,
      };
    }
    const as =
      entry.options.as ?? (this.capabilities.nestsRelations || entry.options.pivot === false ? heading : fields[0]);
    const all = { sameTable, owner, ...(options as RelateManyOptions), ...generated, from: fields[0], as };
    return { kind: 'relateMany', options: all, heading, fields, columns: [as] };
  }

  #setNamed(name: SourceColumn): FieldOptions | undefined {
    return this.sets.find(({ target }) => target === name)?.field;
  }

  /** The only foreign key to the table, or else the column that is named after the heading. */
  #foreignKey(related: Table, heading: string): readonly string[] {
    if (this.capabilities.nestsRelations) return [heading];
    const keys = this.table?.foreignKeys.filter(({ table }) => table === related.name) ?? [];
    if (keys.length === 1) return keys[0].columns;
    const keyColumns = keys.flatMap((key) => key.columns);
    const named = matchName(`${heading}_id`, this.columnNames) ?? matchName(heading, keyColumns);
    if (named !== undefined) return [named];
    const { table } = this.definition.model;
    throw invalidOption('relate', `the schema does not tell which column of ${table} takes "${heading}"`, 'Set as.');
  }

  /** The field that a key's name means. An exact name wins over a similar one, and a column of `set` over a heading. */
  #fieldNamed(name: SourceName): string | undefined {
    const text = String(name);
    const set = this.sets.map(({ target }) => target);
    const reading = this.fieldsReading(name);
    const read = reading.find((one) => !this.relationOf(one)) ?? reading[0];
    const isHeading = reading.some((one) => sourcesOf(this.fields.get(one) as FieldOptions).includes(text));
    if (set.includes(text)) return text;
    if (isHeading) return read;
    return this.fields.has(text) && !this.relationOf(text) ? text : (matchName(text, set) ?? read);
  }

  #addKey(name: SourceName): void {
    let field = this.#fieldNamed(name);
    if (field === undefined) {
      const column = matchName(String(name), this.columnNames) ?? String(name);
      field = matchName(column, [...this.fields.keys()]) ?? literal(column);
      if (!this.fields.has(field)) this.fields.set(field, { from: name });
    }
    const relation = this.relationOf(field);
    if (relation && relation.kind !== 'relate')
      throw invalidOption('keyedBy', `"${name}" is a list, and cannot be a key`);
    for (const one of relation?.fields ?? [field]) {
      const options = this.fields.get(one) as FieldOptions;
      if (!('value' in options) && options.default === undefined) this.fields.set(one, { ...options, required: true });
      if (!this.key.fields.includes(one)) this.key.fields.push(one);
    }
    for (const column of relation?.columns ?? [field.replaceAll('\\.', '.')]) {
      if (!this.key.columns.includes(column)) this.key.columns.push(column);
    }
  }

  /**
   * `compareTimestamp('Changed', 'updated_at')` also saves `Changed` in `updated_at`. To save something else there, map
   * it.
   */
  #addTimestamp(): void {
    if (!this.definition.timestamp) return;
    const { source, column } = this.definition.timestamp;
    const isFree = matchName(column, [...this.fields.keys()]) === undefined;
    const field = this.fieldsReading(source)[0] ?? (isFree ? column : this.#freeName(source));
    if (!this.fields.has(field)) this.fields.set(field, { from: source, required: true });
    this.timestamp = { field, column };
  }
}
