import type { Awaitable, Column, Pipeline, Row, Step, StepContext } from '@rowpipe/core';
import type { Session, Store, Table } from '@rowpipe/databases/contracts';
import { typesOf } from '../matching/field-swap.ts';
import { type Key, keyOf, rowOf } from '../matching/keys.ts';
import { type Match, Matcher, Miss, noRow, onlyRow } from '../matching/matcher.ts';
import { columnsOf, describeTable } from '../matching/schema.ts';
import { isTyped, TableFormats } from '../matching/table-formats.ts';
import { type IndexOptions, type ReaderIndex, readerIndex } from './reader-index.ts';

/** A lookup's source at work in a run. Its rows have the wanted columns, under the names that the user wrote. */
export interface OpenSource extends Pick<Step, 'settle' | 'rolledBack'> {
  readonly types: readonly Column['type'][];
  match(keys: readonly Key[], records?: readonly number[]): Awaitable<Match[]>;
}

/** Where a lookup looks. */
export interface LookupSource {
  /** `from` are the fields that hold the keys. */
  open(context: StepContext, from: readonly string[]): Promise<OpenSource>;
  /** Outside any run. */
  matchAlone(keys: readonly Key[]): Promise<Match[]>;
}

type Wanted = Pick<IndexOptions, 'match' | 'columns'> & { readonly where?: Row };

export function tableSource(store: Store, name: string, wanted: Wanted, cacheSize: number | undefined): LookupSource {
  const viewIn = async (session: Session): Promise<Table> =>
    session.view(await describeTable(session, name), { owner: 'lookup', where: wanted.where });
  const renamed = (match: Match, columns: readonly string[]): Match =>
    match instanceof Miss ? match : rowOf(wanted.columns, keyOf(match as Row, columns));
  return {
    async open(context, from) {
      const session = await store.session(context);
      const table = await viewIn(session);
      const [match, columns] = [columnsOf(table, wanted.match), columnsOf(table, wanted.columns)];
      const typed = match.filter((_, at) => isTyped(context.shape, from[at]));
      const formats = await TableFormats.open(table, typed, context);
      const matcher = await Matcher.open(session, table, { match, columns, cacheSize, formats }, context);
      return {
        types: typesOf(table, columns),
        match: async (keys, records) => (await matcher.match({ keys, records })).map((one) => renamed(one, columns)),
        settle: (settled) => matcher.settle(settled),
        rolledBack: () => matcher.forget(),
      };
    },
    matchAlone: (keys) =>
      store.withSession(async (session) => {
        const table = await viewIn(session);
        const [match, columns] = [columnsOf(table, wanted.match), columnsOf(table, wanted.columns)];
        const found = await session.find(table, match, keys, { columns });
        return found.map((rows) => renamed(rows.length > 0 ? onlyRow(rows, name) : noRow(name, match), columns));
      }),
  };
}

/** Each run reads the source anew. Outside runs it is read once. */
export function readerSource(source: Pipeline, options: IndexOptions): LookupSource {
  let alone: Promise<ReaderIndex> | undefined;
  return {
    async open({ signal }) {
      const { shape, match } = await readerIndex(source, { ...options, signal });
      const types = options.columns.map((column) => shape.columns?.find(({ name }) => name === column)?.type);
      return { types, match: (keys) => keys.map(match), rolledBack: () => {} };
    },
    async matchAlone(keys) {
      alone ??= readerIndex(source, options).catch((error) => {
        alone = undefined;
        throw error;
      });
      return keys.map((await alone).match);
    },
  };
}
