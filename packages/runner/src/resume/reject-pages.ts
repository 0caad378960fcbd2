import { type Origin, type Problem, type Reject, RowpipeError, Spool } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { BY_ID, findOne, LONG_TEXT, type OwnTable } from '@rowpipe/databases/own-tables';
import { storedText, storedValue } from './stored-text.ts';
import { isUnreadable, markUnreadable } from './unreadable.ts';

/** Far below MySQL's packet and MongoDB's document, even where one reject is above them. */
const PAGE_CHARACTERS = 256 * 1024;

interface StoredReject extends Origin {
  readonly problems: readonly Problem[];
  readonly unreadable: boolean;
}

export const rejectsTable = (name: string): OwnTable => ({ name, columns: { content: LONG_TEXT } });

/** Where one list of rejects is stored: as lines of text, cut into the rows `owner:0`, `owner:1` and so on. */
export interface PagePlace {
  readonly table: OwnTable;
  readonly owner: string;
}

const pageId = ({ owner }: PagePlace, page: number): string => `${owner}:${page}`;

/** Rejects on their way to a table. They wait on disk, so adding one never needs the database. */
export class RejectPages {
  readonly #place: PagePlace;
  readonly #first: number;
  readonly #spool = new Spool<string>();
  #text = '';
  #spooling: Promise<unknown> = Promise.resolve();

  /** `first` is the number of pages that are stored already. */
  constructor(place: PagePlace, first = 0) {
    this.#place = place;
    this.#first = first;
  }

  async add(reject: Reject): Promise<void> {
    const { origin, problems } = reject;
    const { record, line, source, raw } = origin;
    const stored: StoredReject = { record, line, source, raw, problems, unreadable: isUnreadable(reject) };
    this.#text += `${storedText(stored)}\n`;
    if (this.#text.length >= PAGE_CHARACTERS) await this.#setAside();
  }

  #setAside(): Promise<unknown> {
    const text = this.#text;
    this.#text = '';
    this.#spooling = this.#spooling.then(async () => {
      for (let at = 0; at < text.length; at += PAGE_CHARACTERS)
        await this.#spool.add(text.slice(at, at + PAGE_CHARACTERS));
    });
    return this.#spooling;
  }

  /** Writes the pages from `stored` on, and gives the number of all. After a rollback, repeat it. */
  async write(session: Session, stored: number): Promise<number> {
    const end = await this.#setAside().then(() => this.#spool.length);
    let page = stored;
    await removePages(session, this.#place, this.#first + end, stored);
    for await (const content of this.#spool.items(stored - this.#first, end)) {
      await session.insert(this.#place.table.name, [{ _id: pageId(this.#place, page++), content }]);
    }
    return page;
  }

  async close(): Promise<void> {
    await this.#spooling.catch(() => {});
    await this.#spool.close();
  }
}

export async function removePages(session: Session, place: PagePlace, end: number, start = 0): Promise<void> {
  const keys = Array.from({ length: end - start }, (_, at) => [pageId(place, start + at)]);
  if (keys.length > 0) await session.remove(place.table.name, BY_ID, keys);
}

/** The rejects of the first `pages` pages, in order. `lend` gives a session for each read. */
export async function* readPages(
  lend: <T>(work: (session: Session) => Promise<T>) => Promise<T>,
  place: PagePlace,
  pages: number,
): AsyncGenerator<Reject[]> {
  let rest = '';
  for (let page = 0; page < pages; page++) {
    const row = await lend((session) => findOne(session, place.table, pageId(place, page)));
    if (!row) throw new RowpipeError('NOT_FOUND', `some stored rejects have been deleted from ${place.table.name}`);
    const lines = (rest + row.content).split('\n');
    rest = lines.pop() as string;
    if (lines.length === 0) continue;
    const stored = await storedValue<StoredReject[]>(`[${lines.join()}]`);
    for (const { raw, unreadable } of stored) if (unreadable) markUnreadable(raw);
    yield stored.map(({ record, line, source, raw, problems }) => ({
      origin: { record, line, source, raw },
      problems,
    }));
  }
}
