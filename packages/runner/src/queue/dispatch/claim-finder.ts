import { type Batch, getField, listOf, matchName, type Row, type Step, type StepContext } from '@rowpipe/core';
import type { Session, Table, TableColumn } from '@rowpipe/databases/contracts';
import { Binding, type CompiledImport, type ImporterDefinition } from '@rowpipe/jobs/importer';
import { tableRules } from '@rowpipe/savers/table';
import { mapFields } from '@rowpipe/transforms/mapping';
import { type Loosener, loosenerOf } from '../messages/loose-value.ts';

/** The keys that a chunk may touch. Two chunks that have one in common must not run side by side. */
export type Claims = ReadonlySet<string> | 'everything';

interface Part {
  readonly field: string;
  readonly loosen: Loosener | undefined;
}

function columnOf(table: Table | undefined, name: string): TableColumn | undefined {
  const columns = table?.columns ?? [];
  const names = columns.map((one) => one.name);
  const found = matchName(name, names);
  return columns.find((one) => one.name === found);
}

const topOf = (target: string): string => target.split(/(?<!\\)\./)[0].replaceAll('\\.', '.');

/** Works out, without the database, which of the table's key and unique indexes a chunk's rows have values for. */
export class ClaimFinder {
  /** Why no chunk may overtake another, whatever their keys. */
  serial: string | undefined;
  readonly #binding: Binding;
  readonly #related: ReadonlyMap<string, Table | undefined>;
  #keys: Part[][] = [];
  #mapping: Step | undefined;

  static async open(definition: ImporterDefinition, session: Session): Promise<ClaimFinder> {
    const binding = await Binding.open(definition, session);
    const related = new Map<string, Table | undefined>();
    for (const { options } of binding.relations) related.set(options.table, await session.describe(options.table));
    return new ClaimFinder(binding, related);
  }

  private constructor(binding: Binding, related: ReadonlyMap<string, Table | undefined>) {
    this.#binding = binding;
    this.#related = related;
  }

  /** The fields that a column's value comes from, before relations are resolved. */
  #partsOf(name: string, { shape }: StepContext): Part[] {
    const { table, fields, relations, keepsRest, definition } = this.#binding;
    const formatted = definition.save.dateFormat !== undefined;
    const relation = relations.find(({ columns }) => matchName(name, columns) !== undefined);
    if (relation) {
      const match = relation.kind === 'relate' ? listOf(relation.options.match) : [];
      const related = this.#related.get(relation.options.table);
      const known = match.length === relation.fields.length;
      return relation.fields.map((field, at) => ({
        field,
        loosen: known ? loosenerOf(columnOf(related, match[at]), false) : undefined,
      }));
    }
    const column = columnOf(table, name);
    const defaulted = matchName(name, Object.keys(definition.model.defaults ?? {})) !== undefined;
    const loosen = defaulted ? undefined : loosenerOf(column, formatted);
    const targets = [...fields.keys()].map(topOf);
    const sources = shape.columns?.map((one) => one.name);
    const among = (names: readonly string[]): string | undefined =>
      matchName(name, names) ?? matchName(topOf(name), names);
    const field = among(targets) ?? (keepsRest ? (sources ? among(sources) : name) : undefined);
    if (field !== undefined) return [{ field, loosen }];
    return column?.computed ? [{ field: name, loosen: undefined }] : [];
  }

  /** Call it once, with the shape of the rows that `claimsOf` will get. */
  async prepare({ saverOptions }: CompiledImport, context: StepContext): Promise<void> {
    const { fields, keepsRest } = this.#binding;
    const table = this.#binding.table as Table;
    const { keyed, key: named, onDuplicate } = tableRules('queue', saverOptions);
    const key = keyed ? (named.length > 0 ? named : table.primaryKey) : [];
    const isGiven = (names: readonly string[]): boolean =>
      names.some((name) => this.#partsOf(name, context).length > 0);
    const isId = (name: string): boolean => name === '_id' || columnOf(table, name)?.autoIncrement === true;
    const others = table.uniqueKeys.filter(
      (names) => isGiven(names) && !(keyed && key.every((name) => matchName(name, names) !== undefined)),
    );
    // Where the source does not list its columns, an id is only a possibility.
    const certain = others.find((names) => context.shape.columns || !keepsRest || !names.some(isId));
    if (keyed && onDuplicate.startsWith('update') && certain) {
      this.serial = `an update can free a value of ${certain.join(', ')} for a later row`;
    } else if (table.hasOtherUnique) {
      this.serial = `${table.name} has a partial or computed unique index`;
    } else if (table.foreignKeys.some((one) => one.table === table.name && isGiven(one.columns))) {
      this.serial = `rows of ${table.name} can refer to each other`;
    }
    const keys = (keyed ? [key, ...others] : others).map((names) =>
      names.flatMap((name) => this.#partsOf(name, context)),
    );
    this.#keys = keys.map((parts) => parts.filter(({ loosen }) => loosen));
    if (this.#keys.some((parts) => parts.length === 0)) this.serial ??= 'only the database can compare its keys';
    if (this.serial !== undefined || keys.length === 0) return;
    const needed = new Set(this.#keys.flat().map(({ field }) => field));
    const mapping = [...fields].filter(([target]) => needed.has(topOf(target)));
    const keeps = [...needed].some((field) => !mapping.some(([target]) => topOf(target) === field));
    if (mapping.length === 0) return;
    const step = mapFields(Object.fromEntries(mapping), { unmapped: keeps ? 'keep' : 'drop' });
    this.#mapping = await step.open({ ...context, notice: () => {} });
  }

  /** A row that the mapping rejects here is rejected by the worker too, and claims nothing. */
  async claimsOf(batch: Batch<unknown>): Promise<Claims> {
    if (this.serial !== undefined) return 'everything';
    const claims = new Set<string>();
    if (this.#keys.length === 0 || batch.rows.length === 0) return claims;
    const { rows } = (await this.#mapping?.transform(batch as Batch)) ?? (batch as Batch);
    for (const [index, parts] of this.#keys.entries()) {
      for (const row of rows) {
        let claim: string | undefined = String(index);
        for (const { field, loosen } of parts) {
          const value = valueIn(row, field);
          const text = value === null ? null : (loosen as Loosener)(value);
          if (text === undefined) return 'everything';
          claim = text === null || claim === undefined ? undefined : `${claim}\0${text}`;
        }
        if (claim !== undefined) claims.add(claim);
      }
    }
    return claims;
  }
}

/** Fields find their columns despite case and punctuation, and a document's key may be a path. */
function valueIn(row: Row, field: string): unknown {
  if (typeof row !== 'object' || row === null) return null;
  const value = getField(row, field);
  if (value !== undefined) return value;
  const names = Object.keys(row);
  const name = matchName(field, names) ?? matchName(topOf(field), names);
  return name === undefined ? null : (row[name] ?? null);
}
