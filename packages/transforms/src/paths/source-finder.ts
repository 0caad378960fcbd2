import {
  type Column,
  fieldAccess,
  getField,
  is,
  messageOf,
  nearestName,
  type OptionCheck,
  type Row,
  RowpipeError,
  type Shape,
  type StepContext,
  suggestName,
} from '@rowpipe/core';
import { NameMatcher } from './name-matcher.ts';
import { fieldReader, nestedReader, type Read, rowReader } from './path-reader.ts';
import { loopsIn, splitPath } from './split-path.ts';

/** A column's name, a dotted path, or a column's position from 0. */
export type SourceName = string | number;

const isSourceName = is.either(is.name, is.integer(0));
export const isSourceNames: OptionCheck = is.check('a column name, a position from 0, or a list of them', (value) =>
  Array.isArray(value) ? value.length > 0 && value.every(isSourceName.accepts) : isSourceName.accepts(value),
);

/** Where a step gets a value from. */
export interface Source {
  /** As the rows spell it, so far as that is known yet. */
  readonly name: string;
  /** The columns are known, and it is not among them. */
  readonly missing: boolean;
  /** The column that it is, or is inside of, where the columns are known. */
  readonly column?: Column;
  /** How many lists deep the values lie, one for each `*`. */
  readonly loops: number;
  /** The field that `read` tries first. If a row has it, its value is the result. */
  readonly key?: string;
  readonly read: Read<Row>;
}

/** Generated code for `source.read(row)`, which joins `scope` as `name`. The code needs a variable `found`. */
export function readExpression({ key, read }: Source, name: string, scope: Record<string, unknown>): string {
  scope[name] = read;
  if (key === undefined) return `${name}(row)`;
  return `((found = ${fieldAccess('row', key)}) !== undefined ? found : ${name}(row))`;
}

/** Resolves a step's names against the columns once, or against the rows where no columns are declared. */
export class SourceFinder {
  readonly #columns: readonly Column[] | undefined;
  readonly #names: readonly string[];
  readonly #matcher: NameMatcher;

  /** `wanted` are all the names that will be asked for. */
  constructor({ columns }: Shape, wanted: Iterable<SourceName> = []) {
    // An empty file has no header to check names against.
    this.#columns = columns?.length ? columns : undefined;
    this.#names = columns?.map(({ name }) => name) ?? [];
    this.#matcher = new NameMatcher(wanted);
  }

  find(name: SourceName): Source {
    if (!this.#columns) return typeof name === 'number' ? positionInRows(name) : this.#inRows(name);
    const column = typeof name === 'number' ? this.#columns[name] : this.#columns[this.#names.indexOf(name)];
    if (column) return wholeColumn(column);
    const found = typeof name === 'number' ? undefined : this.#inColumns(name, this.#columns);
    return found ?? { name: String(name), missing: true, loops: 0, read: () => undefined };
  }

  /** The first of the aliases that is a column, or else the first that each row has. */
  findFirst(aliases: readonly SourceName[]): Source {
    const all = aliases.map((alias) => this.find(alias));
    const present = all.filter(({ missing }) => !missing);
    let [last = all[0]] = present;
    if (present.length <= 1 || last.name === last.column?.name) return last;
    return {
      get name() {
        return last.name;
      },
      missing: false,
      loops: last.loops,
      read: (row) => {
        for (const source of present) {
          const value = source.read(row);
          if (value === undefined) continue;
          last = source;
          return value;
        }
        return undefined;
      },
    };
  }

  #inColumns(path: string, columns: readonly Column[]): Source | undefined {
    const segments = splitPath(path);
    const heads = segments.map((_, at) => segments.slice(0, at + 1).join('.'));
    const exact = heads.map((head) => (this.#names.includes(head) ? head : undefined));
    const found = exact.some(Boolean)
      ? exact
      : heads.map((head) => (loopsIn(splitPath(head)) > 0 ? undefined : this.#matcher.among(head, this.#names)));
    const at = found.findLastIndex((name) => name !== undefined);
    if (at < 0) return undefined;
    const column = columns[this.#names.indexOf(found[at] as string)];
    const rest = segments.slice(at + 1);
    if (rest.length === 0) return wholeColumn(column);
    const [outer, inner] = [fieldReader(column.name), nestedReader(rest, this.#matcher)];
    const read: Read<Row> = (row) => inner(outer(row));
    return { name: [column.name, ...rest].join('.'), missing: false, column, loops: loopsIn(rest), read };
  }

  #inRows(path: string): Source {
    const segments = splitPath(path);
    const whole = segments.join('.');
    const onKey = (name: string, key: string): void => {
      source.name = key + whole.slice(name.length);
    };
    const read = rowReader(segments, this.#matcher, onKey);
    const loops = loopsIn(segments);
    const source = { name: whole, missing: false, loops, key: loops === 0 ? whole : undefined, read };
    return source;
  }
}

function wholeColumn(column: Column): Source {
  return { name: column.name, missing: false, column, loops: 0, key: column.name, read: fieldReader(column.name) };
}

/** The first row says which field has the position, since the order of a JSON object's keys may vary. */
function positionInRows(position: number): Source {
  let key: string | undefined;
  return {
    get name() {
      return key ?? String(position);
    },
    missing: false,
    loops: 0,
    read: (row) => {
      key ??= Object.keys(row)[position];
      return key === undefined ? undefined : getField(row, key);
    },
  };
}

/** The error for a column that a step cannot do without, with the nearest of the names that there are. */
export function missingColumn(aliases: readonly SourceName[], shape: Shape, row: Row = {}): RowpipeError {
  const names = shape.columns?.map(({ name }) => name) ?? Object.keys(row);
  const hints = aliases.map((alias) => suggestName(String(alias), names));
  const similar = aliases.findIndex((alias) => nearestName(String(alias), names) !== undefined);
  const wanted = aliases.map((alias) => (typeof alias === 'number' ? `at position ${alias}` : `"${alias}"`));
  return new RowpipeError('COLUMN_MISMATCH', `there is no column ${wanted.join(' or ')}`, {
    source: shape.source,
    hint: hints[Math.max(0, similar)],
    facts: { columns: aliases },
  });
}

/** Reports a column that a step can do without. `prefix` starts the message. */
export function noticeMissingColumn(
  context: StepContext,
  aliases: readonly SourceName[],
  row?: Row,
  prefix = '',
): void {
  const error = missingColumn(aliases, { columns: context.shape.columns }, row);
  context.notice(prefix + messageOf(error), undefined, { code: 'COLUMN_MISSING', facts: error.facts });
}
