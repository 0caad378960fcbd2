import {
  describeProblems,
  type ErrorDetails,
  type Origin,
  positionOf,
  type Row,
  RowpipeError,
  type RunContext,
} from '@rowpipe/core';
import { bisectWrites, type Session, type Table } from '@rowpipe/databases/contracts';
import { addTo, type Key, keyOf, rowOf, textKey } from '../matching/keys.ts';
import { Miss, onlyRow } from '../matching/matcher.ts';
import type { Reference } from '../references/reference.ts';

/** A row that went to the saver without its parent's id, which did not exist yet. */
export interface LateReference {
  readonly row: Row;
  readonly origin: Origin;
  readonly own: Key;
  readonly wanted: string;
}

export function notStoredThere(step: string, table: Table, position: ErrorDetails): RowpipeError {
  const hint = `Give ${step} the option sameTable: false.`;
  const message = `the row was taken for one of ${table.name}, but is not stored there`;
  return new RowpipeError('UNRESOLVED_RELATION', message, { ...position, hint });
}

/** Fills in the references of a cycle once both their ends are stored. */
export class LateReferences {
  readonly #reference: Reference;
  readonly #session: Session;
  readonly #context: RunContext;
  /** The references of saved rows, by the row's key. A later row with that key replaces the reference. */
  readonly #open = new Map<string, LateReference>();
  readonly #byWanted = new Map<string, LateReference[]>();
  #due: LateReference[] = [];

  constructor(reference: Reference, session: Session, context: RunContext) {
    this.#reference = reference;
    this.#session = session;
    this.#context = context;
  }

  /** A row that says who its parent is has been saved. */
  saved(own: string, late: LateReference | undefined): void {
    if (!late) return void this.#open.delete(own);
    this.#open.set(own, late);
    this.#due.push(late);
  }

  /** A row with this key was saved or dropped. */
  decided(own: string): void {
    for (const late of this.#byWanted.get(own) ?? []) this.#due.push(late);
    this.#byWanted.delete(own);
  }

  /** The same for every key. */
  recheck(): void {
    for (const own of this.#byWanted.keys()) this.decided(own);
  }

  /** Whether the saved row with this key still lacks its reference. */
  has(own: string): boolean {
    return this.#open.has(own);
  }

  /** `coming` tells whether a row with a key has yet to reach the table. */
  async write(coming: (key: string) => boolean): Promise<void> {
    const due = this.#due.filter((late) => this.#open.get(textKey(late.own)) === late);
    this.#due = [];
    const early = await this.#resolve(due, false);
    const ready = due.filter((late, index) => {
      const waits = early[index] instanceof Miss && coming(late.wanted);
      if (waits) addTo(this.#byWanted, late.wanted, late);
      else this.#open.delete(textKey(late.own));
      return !waits;
    });
    if (ready.length > 0) await this.#fill(ready);
  }

  #resolve(lates: readonly LateReference[], create: boolean): ReturnType<Reference['resolve']> {
    return this.#reference.resolve(
      { rows: lates.map(({ row }) => row), origins: lates.map(({ origin }) => origin) },
      create,
    );
  }

  async #fill(lates: readonly LateReference[]): Promise<void> {
    const { matcher, columns } = this.#reference;
    const { table, as, id, from } = columns;
    const stored = await matcher.findOwn(lates.map(({ own }) => own));
    const parents = await this.#resolve(lates, true);
    const updates: { origin: Origin; row: Row }[] = [];
    for (const [index, { origin }] of lates.entries()) {
      const [own, parent] = [onlyRow(stored[index], table.name), parents[index]];
      if (stored[index].length === 0) throw notStoredThere('relate', table, positionOf(origin));
      if (own instanceof Miss) this.#leaveEmpty(origin, `its own key ${own.problem.reason}`);
      else if (parent instanceof Miss) this.#leaveEmpty(origin, `its ${from[0]} ${parent.problem.reason}`);
      else if (parent) updates.push({ origin, row: { ...rowOf(as, keyOf(parent, id)), ...rowOf(id, keyOf(own, id)) } });
    }
    await bisectWrites(
      this.#session,
      updates,
      (some) =>
        this.#session.update(
          table.name,
          id,
          some.map(({ row }) => row),
        ),
      ({ origin }, problems) => this.#leaveEmpty(origin, describeProblems(problems)),
    );
  }

  #leaveEmpty({ line, record }: Origin, why: string): void {
    const { table, as } = this.#reference.columns;
    this.#context.notice(`a row in a cycle of references was saved without ${as.join(', ')}: ${why}`, line ?? record, {
      code: 'REFERENCE_LEFT_EMPTY',
      facts: { table: table.name, columns: as },
    });
  }
}
