import { detach, isScalar, type Row } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { isEmpty, keyOf, looseKey, textKey } from '../matching/keys.ts';
import type { Related } from '../matching/match-options.ts';
import { columnNamed, findColumn } from '../matching/schema.ts';
import { type KeyReader, ownKeyReader } from './own-key-reader.ts';

/**
 * Tells which values of the table's unique keys a row takes or gives up. Rows that share such a claim must be saved in
 * their order, or holding one back would change which of them is rejected.
 */
export class UniqueClaims {
  readonly #session: Session;
  readonly #related: Related;
  readonly #keys: readonly (readonly { readonly column: string; readonly read: KeyReader }[])[];
  readonly #ownKey: KeyReader;

  /** `unknown` are the columns that the step itself fills. */
  constructor(session: Session, related: Related, unknown: readonly string[]) {
    const { table, match } = related;
    this.#session = session;
    this.#related = related;
    this.#ownKey = ownKeyReader(match);
    const isKnown = (column: string): boolean => !unknown.includes(column) && findColumn(table, column) !== undefined;
    // Rows with the same own key keep their order anyway, and so do those with the same parent.
    this.#keys = [...table.uniqueKeys, ...(table.partialKeys ?? [])]
      .filter((key) => !match.every((column) => key.includes(column)))
      .map((key) => key.filter(isKnown))
      .filter((key) => key.some((column) => !match.includes(column)))
      .map((key) => key.map((column) => ({ column, read: ownKeyReader([column], true) })));
  }

  /** The claims of each row. `held` gives those of the last held row with an own key, which is yet to take them. */
  async of(rows: readonly Row[], held: (own: string) => readonly string[] | undefined): Promise<string[][]> {
    const { table, match, formats } = this.#related;
    // What the database puts in an absent column is not known, so only the others are compared.
    const isFilledIn = (column: string): boolean => columnNamed(table, column)?.hasDefault ?? true;
    const given = rows.map((row) =>
      this.#keys
        .filter((key) => key.some(({ column, read }) => !match.includes(column) && read(row)))
        .map((key) => key.filter(({ column, read }) => read(row) || !isFilledIn(column))),
    );
    const columns = [...new Set(given.flat(2).map(({ column }) => column))];
    if (columns.length === 0) return [];
    const owns = rows.map(this.#ownKey);
    const keys = owns.map((own) => formats.keyOrNulls(match, own ?? match.map(() => null)));
    const stored = await this.#session.find(table.name, match, keys, { columns });
    const earlier = new Map<string, readonly string[]>();
    return rows.map((row, at) => {
      const own = owns[at] && looseKey(textKey(owns[at]));
      const claims = new Set(own === undefined ? [] : (earlier.get(own) ?? held(own)));
      for (const key of given[at]) {
        const names = key.map(({ column }) => column);
        const taken = formats.keyOrNulls(
          names,
          key.map(({ column, read }) => (read(row) ?? keyOf(stored[at][0] ?? {}, [column]))[0]),
        );
        for (const values of [taken, ...stored[at].map((one) => keyOf(one, names))]) {
          if (!values.some(isEmpty) && values.every(isScalar))
            claims.add(detach(looseKey(textKey([...names, ...values]))));
        }
      }
      if (own !== undefined) earlier.set(own, [...claims]);
      return [...claims];
    });
  }
}
