import { isScalar, type Row, type Shape, type StepContext, suggestName } from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';
import { isEmpty, LOOP, type Source, SourceFinder, splitPath, treeBuilder } from '@rowpipe/transforms/paths';
import type { Mistakes } from '../syntax/mistakes.ts';
import { type Path, pathText } from '../syntax/tree.ts';
import { type Evaluate, type Scope, scopeOf } from './scope.ts';

/** A name that the map reads and no header confirms. If no row has it, the run ends with a notice. */
interface Watch {
  readonly at: string;
  readonly name: string;
  asked: boolean;
  seen: boolean;
}

/** Reads a path from any value, as `mapFields` would from a column that holds it. */
function readerOf(path: Path): (item: unknown) => unknown {
  if (path.length === 0) return (item) => item;
  const { read } = new SourceFinder({ columns: [{ name: 'item' }] }).find(pathText(['item', ...path]));
  return (item) => read({ item });
}

/** A cell of a flat file holds a list as JSON. */
function listInCell(value: unknown): unknown {
  try {
    return typeof value === 'string' && value.startsWith('[') ? parseJson(value) : value;
  } catch {
    return value;
  }
}

/** Finds a map's paths in one run's source, and reports the missing ones. */
export class SourcePaths {
  /** The source's columns, where it declares them. */
  readonly header: readonly string[] | undefined;
  readonly #context: StepContext;
  readonly #finder: SourceFinder;
  readonly #watches: Watch[] = [];
  readonly #missing = new Map<string, string>();
  #found = false;

  constructor(context: StepContext, wanted: readonly Path[]) {
    const { columns }: Shape = context.shape;
    this.header = columns?.length ? columns.map(({ name }) => name) : undefined;
    this.#context = context;
    this.#finder = new SourceFinder(context.shape, wanted.map(pathText));
  }

  /** A notice about `name` in the source. `at` is the place in the map that reads it. */
  notice(code: string, at: string, name: string, message: string): void {
    this.#context.notice(`${at}: ${message}`, undefined, { code, facts: { at, columns: [name] } });
  }

  /** A path without loops, from the row. */
  column(at: string, path: Path): Source {
    const source = this.#finder.find(pathText(path));
    if (!source.missing) this.#found = true;
    else this.#missing.set(at, source.name);
    return source;
  }

  /** Returns an identity function that records whether any row had a value under this name. */
  watch(at: string, name: string, asked = false): (value: unknown) => unknown {
    const watch = { at, name, asked, seen: false };
    this.#watches.push(watch);
    return (value) => {
      watch.asked = true;
      if (value !== undefined) watch.seen = true;
      return value;
    };
  }

  /** A path from the row, or from the item of its last loop. */
  fromRow(at: string, path: Path): Evaluate {
    if (path.length === 0) return ({ row }) => row;
    const cut = path.lastIndexOf(LOOP) + 1;
    const see = this.watch(at, pathText(path));
    if (cut === 0) {
      const { read, missing } = this.column(at, path);
      return missing ? () => undefined : ({ row }) => see(read(row));
    }
    const [loop, read] = [pathText(path.slice(0, cut)), readerOf(path.slice(cut))];
    return (scope) => see(read(scopeOf(scope, loop)?.item));
  }

  /** A path from the current data, or from the row where that data is a single value. */
  fromData(at: string, path: Path): Evaluate {
    if (path.length === 0) return (_, data) => data;
    const [read, inRow] = [readerOf(path), this.#finder.find(pathText(path)).read];
    const see = this.watch(at, pathText(path));
    return ({ row }, data) =>
      data === undefined || data === null ? data : see(isScalar(data) ? inRow(row) : read(data));
  }

  /** The items of a loop; nothing if the source does not have the list. One value counts as a list of one. */
  items(at: string, loop: Path): (scope: Scope) => readonly unknown[] | undefined {
    const path = loop.slice(0, -1);
    const read = this.#numbered(path) ?? this.fromRow(at, path);
    const isCell = this.header?.includes(this.#finder.find(pathText(path)).name);
    return (scope) => {
      const value = isCell ? listInCell(read(scope, undefined)) : read(scope, undefined);
      if (value === undefined || Array.isArray(value)) return value;
      return isEmpty(value) ? [] : [value];
    };
  }

  /** A flat file has a list in columns such as `Image.0.src` and `Image.1.src`. */
  #numbered(path: Path): Evaluate | undefined {
    const prefix = `${pathText(path)}.`;
    const leaves = (this.header ?? [])
      .filter((name) => name.startsWith(prefix) && /^\d+(\.|$)/.test(name.slice(prefix.length)))
      .map((field) => ({ field, segments: splitPath(field.slice(prefix.length)) }));
    if (leaves.length === 0) return undefined;
    this.#found = true;
    const numbers = [...new Set(leaves.map(({ segments }) => Number(segments[0])))].sort((a, b) => a - b);
    const build = treeBuilder(
      leaves.map(({ field, segments: [number, ...rest] }) => ({
        field,
        segments: ['list', String(numbers.indexOf(Number(number))), ...rest],
      })),
      false,
    );
    const hasValue = (item: unknown): boolean =>
      isScalar(item) ? !isEmpty(item) : Object.values(item as Row).some(hasValue);
    return ({ row }) => (build(row).list as unknown[] | undefined)?.filter(hasValue);
  }

  /** A missing column is a mistake if `strict`, or if the header has none of the map's columns. */
  checkHeader(strict: boolean, mistakes: Mistakes): void {
    for (const [at, name] of this.#missing) {
      const message = `there is no column "${name}". ${suggestName(name, this.header ?? [])}`;
      if (strict || !this.#found) mistakes.add(at, message);
      else this.notice('COLUMN_MISSING', at, name, message);
    }
    mistakes.throwAny('COLUMN_MISMATCH');
  }

  /** Notes that the map reads a column that the header has. */
  markFound(): void {
    this.#found = true;
  }

  /** Adds a notice for each name that no row had. */
  end(): void {
    for (const { at, name, asked, seen } of this.#watches) {
      if (asked && !seen) this.notice('COLUMN_MISSING', at, name, `no row has "${name}"`);
    }
  }
}
