import type { Batch, Origin, Reject, Row } from '../contracts/batch.ts';

/** A step that splits a row into parts, as `unpivot` does. No part of the public contract. */
export interface SplittingStep {
  /**
   * Gives the source row `raw` with only the parts of `row` that are kept, counted from 0. If `row` does not have its
   * parts straight from there, it gives `raw` itself.
   */
  readonly keepParts?: (row: Row, raw: Row, isKept: (part: number) => boolean) => Row;
}

type KeepParts = NonNullable<SplittingStep['keepParts']>;

/** The origin of one of the rows that a source row was split into. */
class PartOrigin implements Origin {
  readonly record: number;
  readonly line: number | undefined;
  readonly source: string | undefined;
  readonly raw: Row;
  readonly #row: Row;
  readonly #part: number;
  readonly #keepParts: KeepParts;

  constructor({ record, line, source, raw }: Origin, row: Row, part: number, keepParts: KeepParts) {
    this.record = record;
    this.line = line;
    this.source = source;
    this.raw = raw;
    this.#row = row;
    this.#part = part;
    this.#keepParts = keepParts;
  }

  /** The origin of a source row that has only these parts of this one. */
  withOnly(parts: readonly PartOrigin[]): Origin {
    const kept = new Set(parts.map((one) => one.#part));
    const { record, line, source } = this;
    return { record, line, source, raw: this.#keepParts(this.#row, this.raw, (part) => kept.has(part)) };
  }
}

const isPart = (origin: Origin): origin is PartOrigin => origin instanceof PartOrigin;

/** Tells apart the `origins` of a splitting step's output, in which each part repeats that of its input row. */
export function partOrigins(input: Batch<unknown>, origins: readonly Origin[], keepParts: KeepParts): Origin[] {
  let [at, part] = [0, 0];
  return origins.map((origin) => {
    for (; at < input.origins.length && input.origins[at] !== origin; at++) part = 0;
    // Of rows that an earlier step has multiplied, it is not known which part belongs to which.
    const isWhole = at < input.origins.length && !isPart(origin) && input.origins[at + 1] !== origin;
    return isWhole ? new PartOrigin(origin, input.rows[at] as Row, part++, keepParts) : origin;
  });
}

/** Leaves in each source row only its rejected parts, so that importing it again does not repeat the saved ones. */
export function withoutSavedParts(rejects: Reject[]): Reject[] {
  if (!rejects.some(({ origin }) => isPart(origin))) return rejects;
  const byRecord = new Map<number, Reject[]>();
  for (const reject of rejects) {
    const { record } = reject.origin;
    if (!byRecord.get(record)?.push(reject)) byRecord.set(record, [reject]);
  }
  return [...byRecord.values()].flatMap((group) => {
    const origins = group.map(({ origin }) => origin);
    if (!origins.every(isPart)) return group;
    const origin = origins[0].withOnly(origins);
    return group.map((reject) => ({ ...reject, origin }));
  });
}
