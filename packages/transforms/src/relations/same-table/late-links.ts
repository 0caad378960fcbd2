import { describeProblems, getField, listOf, type Row, type RunContext, showValue } from '@rowpipe/core';
import { type AssociationWriter, bisectWrites, type Session } from '@rowpipe/databases/contracts';
import { without } from '../links/id-lists.ts';
import type { Item, Links } from '../links/links.ts';
import { type Key, keyOf, shownKey, textKey } from '../matching/keys.ts';
import { Miss } from '../matching/matcher.ts';
import { notStoredThere } from './late-references.ts';

/** The list of a row that has gone to the saver. The items without a `match` were left out of it. */
export interface LateList {
  readonly own: Key | undefined;
  readonly line: number;
  readonly items: readonly Item[] | undefined;
}

/** A saved row that lacks the links to its `late` items. */
interface Owner {
  readonly own: Key;
  readonly line: number;
  readonly items: readonly Item[];
  readonly late: readonly Item[];
}

/** Adds the links that saved rows lack, once the rows that they link to have been saved or dropped. */
export class LateLinks {
  /** Adds links to the pivot table. Without it, they are added to the stored row's list. */
  writer: AssociationWriter | undefined;
  readonly #links: Links;
  readonly #session: Session;
  readonly #context: RunContext;
  readonly #owners = new Map<string, Owner>();

  constructor(links: Links, session: Session, context: RunContext) {
    this.#links = links;
    this.#session = session;
    this.#context = context;
  }

  saved({ own, line, items: given }: LateList): void {
    if (!given) return;
    const { mode, createIfMissing } = this.#links.options;
    if (own && mode !== 'add') this.#owners.delete(textKey(own));
    if (given.every(({ match }) => match)) return;
    if (!own) return void this.#leaveOut(line, 'it has no key of its own');
    // Only such a function needs the row, which would otherwise stay in memory.
    const added = typeof createIfMissing === 'function' ? given : given.map((item) => ({ ...item, row: {} }));
    const items = [...(this.#owners.get(textKey(own))?.items ?? []), ...added];
    this.#owners.set(textKey(own), { own, line, items, late: items.filter(({ match }) => !match) });
  }

  /** Whether the saved row with this key still lacks links. */
  has(own: Key): boolean {
    return this.#owners.has(textKey(own));
  }

  /** Links the rows, except those with an item that is not stored and `isComing`. */
  async write(isComing: (key: Key) => boolean): Promise<void> {
    for (const owners = [...this.#owners.values()]; owners.length > 0; ) {
      const some = owners.splice(-this.#context.batchSize);
      const doubtful = some.flatMap(({ late }) => late.filter(({ key }) => isComing(key)));
      const matches = await this.#links.matcher.match({ keys: doubtful.map(({ key }) => key) });
      const awaited = new Set(doubtful.filter((_, at) => matches[at] instanceof Miss));
      const due = some.filter(({ late }) => !late.some((item) => awaited.has(item)));
      for (const { own } of due) this.#owners.delete(textKey(own));
      if (due.length > 0) await this.#link(due);
    }
  }

  async #link(lists: readonly Owner[]): Promise<void> {
    const { matcher, columns, options } = this.#links;
    const { table, id, as } = columns;
    const owners = await matcher.findOwn(
      lists.map(({ own }) => own),
      this.writer?.needs ?? [id, as],
    );
    const lacking = lists.flatMap(({ late }) => late);
    await this.#links.resolve(lacking, true);
    // The rows are saved already, so what has just been created for them stays.
    await matcher.settle({ saved: new Set(lacking.map(({ record }) => record)), dropped: new Set() });
    const additions: { stored: Row; value: unknown[]; isNew: false; line: number }[] = [];
    for (const [index, { items, late, line }] of lists.entries()) {
      if (owners[index].length === 0) throw notStoredThere('relateMany', table, { line });
      for (const { key, match } of late) {
        if (!(match instanceof Miss) || (match.missing && options.ifMissing === 'null')) continue;
        this.#leaveOut(line, `${showValue(shownKey(key))} ${match.problem.reason}`);
      }
      if (late.every(({ match }) => match instanceof Miss)) continue;
      if (owners[index].length > 1) this.#leaveOut(line, `its own key matches ${owners[index].length} rows`);
      else additions.push({ stored: owners[index][0], value: this.#links.idsOf(items), isNew: false, line });
    }
    const addToList = ({ stored, value }: (typeof additions)[number]): Row => {
      const list = options.mode === 'add' ? listOf(getField(stored, as) ?? undefined) : [];
      return { [id]: keyOf(stored, [id])[0], [as]: [...list, ...without(value, list)] };
    };
    await bisectWrites(
      this.#session,
      additions,
      (some) => this.writer?.write(some) ?? this.#session.update(table.name, [id], some.map(addToList)),
      ({ line }, problems) => this.#leaveOut(line, describeProblems(problems)),
    );
  }

  #leaveOut(line: number, why: string): void {
    this.#context.notice(`a row was saved without a link to another row of the source: ${why}`, line, {
      code: 'LINK_LEFT_OUT',
      facts: { table: this.#links.columns.table.name, field: this.#links.columns.as },
    });
  }

  forget(): void {
    this.#owners.clear();
  }
}
