import { problemsOf, type Row, type StepContext } from '@rowpipe/core';
import { isRow, missingColumn, noticeMissingColumn, type Source, type SourceName } from '../paths/index.ts';
import type { BoundField } from './bound-field.ts';

interface Wanted {
  readonly aliases: readonly SourceName[];
  readonly source: Source;
  readonly required: boolean;
  /** The user has said what to do without it. */
  readonly optional: boolean;
}

function has(row: unknown, { source }: Wanted): boolean {
  try {
    return isRow(row) && source.read(row) !== undefined;
  } catch (error) {
    if (problemsOf(error)) return true;
    throw error;
  }
}

/** Checks that the mapped columns exist: in the header, or in the rows of a source that has none. */
export class HeaderCheck {
  readonly #context: StepContext;
  /** The columns that no header declares and that no row has had so far. */
  #unseen: Wanted[];
  #first: Row | undefined;

  constructor(fields: readonly BoundField[], strict: boolean, context: StepContext) {
    const all = fields.flatMap(({ field, sources }) =>
      sources.map((source, at) => ({
        aliases: field.kind === 'column' ? field.names : [field.names[at]],
        source,
        required: field.required ?? strict,
        optional: field.required === false || field.default !== undefined,
      })),
    );
    const missing = all.filter(({ source }) => source.missing);
    const noneFound = missing.length === all.length;
    const needed = missing.find(({ required, optional }) => required || (noneFound && !optional));
    if (needed) throw missingColumn(needed.aliases, context.shape);
    this.#context = context;
    this.#unseen = all.filter(({ source }) => !source.missing && source.name !== source.column?.name);
    this.#report(missing);
  }

  #report(missing: readonly Wanted[]): void {
    for (const { aliases, optional } of missing)
      if (!optional) noticeMissingColumn(this.#context, aliases, this.#first);
  }

  see(rows: readonly unknown[]): void {
    if (this.#unseen.length === 0) return;
    if (!this.#first) {
      const first = rows.find(isRow);
      const needed = first && this.#unseen.find((wanted) => wanted.required && !has(first, wanted));
      if (needed) throw missingColumn(needed.aliases, this.#context.shape, first);
      this.#first = first;
    }
    this.#unseen = this.#unseen.filter((wanted) => !rows.some((row) => has(row, wanted)));
  }

  /** Reports the names that no row had. */
  end(): void {
    if (this.#first && !this.#context.signal.aborted) this.#report(this.#unseen);
  }
}
