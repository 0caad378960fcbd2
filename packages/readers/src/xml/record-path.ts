import { detach, suggestName } from '@rowpipe/core';
import type { ScannedFile } from '@rowpipe/readers/scanning';
import { ambiguousPath, FEED_PATHS } from './path-detector.ts';

interface Level {
  readonly path: string;
  readonly line: number;
  hasChildren: boolean;
  readonly hasAttributes: boolean;
  /** The paths of the children so far that had fields. */
  readonly structured: Set<string>;
}

const MOST_REMEMBERED = 1000;
const MOST_NAMED = 12;

/** Follows the elements outside the records, to tell where a record starts and whether the path was right. */
export class RecordPath {
  readonly #file: ScannedFile;
  readonly #wanted: string;
  readonly #fromRoot: boolean;
  readonly #detected: boolean;
  readonly #levels: Level[] = [];
  readonly #seen = new Set<string>();
  #found = false;
  #emptyList = false;

  /**
   * A path has dots or slashes. It may leave out its first elements, unless it starts with one slash.
   * The empty path is that of a document in which no records were detected.
   */
  constructor(file: ScannedFile, path: string, detected: boolean) {
    this.#file = file;
    this.#wanted = detected ? path : path.replace(/^\/+/, '').replaceAll('/', '.');
    this.#fromRoot = detected || /^\/[^/]/.test(path);
    this.#detected = detected;
  }

  /** Whether an element of this name, opened now, is a record. */
  matches(name: string): boolean {
    return this.#endsWith(this.#pathOf(name), this.#wanted);
  }

  /** Tells whether the element is a record. If it is not, call `close` at its end. */
  open(name: string, hasAttributes: boolean, line: number): boolean {
    const parent = this.#levels.at(-1);
    if (parent) parent.hasChildren = true;
    if (this.matches(name)) {
      this.#found = true;
      return true;
    }
    const path = this.#pathOf(name);
    if (this.#seen.size < MOST_REMEMBERED && !this.#seen.has(path)) this.#seen.add(detach(path));
    this.#levels.push({ path, line, hasChildren: false, hasAttributes, structured: new Set() });
    return false;
  }

  close(): void {
    const { path, line, hasChildren, hasAttributes } = this.#levels.pop() as Level;
    const parent = this.#levels.at(-1);
    if (!hasChildren && this.#leadsToRecords(path, !parent)) this.#emptyList = true;
    if (!this.#detected || !parent || !(hasChildren || hasAttributes) || FEED_PATHS.includes(this.#wanted)) return;
    // Detection saw only the start of the file, and a second list further on must not be passed over.
    if (parent.structured.has(path)) {
      const around = this.#levels.map((level) => level.path).reverse();
      throw ambiguousPath(this.#file, [this.#wanted, path, ...around], line);
    }
    if (parent.structured.size < MOST_REMEMBERED) parent.structured.add(detach(path));
  }

  end(): void {
    if (this.#wanted === '') return;
    const seen = [...this.#seen];
    if (!this.#found && !this.#emptyList) {
      const depth = this.#wanted.split('.').length;
      const alike = seen.map((path) => (this.#fromRoot ? path : path.split('.').slice(-depth).join('.')));
      const hint = suggestName(this.#wanted, [...new Set(alike)]);
      throw this.#file.error('NOT_FOUND', `no element is at the path "${this.#wanted}"`, undefined, hint);
    }
    const others = seen.filter((path) => !this.#wanted.startsWith(`${path}.`));
    const outermost = others.filter((path) => !others.some((other) => path.startsWith(`${other}.`)));
    if (this.#detected && outermost.length > 0) {
      this.#file.notice(
        `elements outside the records were not read: ${outermost.slice(0, MOST_NAMED).join(', ')}`,
        undefined,
        { code: 'ELEMENTS_NOT_READ', facts: { paths: outermost.slice(0, MOST_NAMED) } },
      );
    }
  }

  #pathOf(name: string): string {
    const parent = this.#levels.at(-1);
    return parent ? `${parent.path}.${name}` : name;
  }

  #endsWith(path: string, end: string): boolean {
    return path === end || (!this.#fromRoot && path.endsWith(`.${end}`));
  }

  #leadsToRecords(path: string, isRoot: boolean): boolean {
    const dot = this.#wanted.lastIndexOf('.');
    if (isRoot && (dot < 0 || this.#wanted.startsWith(`${path}.`))) return true;
    return dot > 0 && this.#endsWith(path, this.#wanted.slice(0, dot));
  }
}
