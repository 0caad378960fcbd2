import { type Column, invalidOption, type ReadBatch, type Reader, type Row, type RunContext } from '@rowpipe/core';
import { cannotConfine, type Database } from '@rowpipe/databases/contracts';
import { type Page, reportNotices, type SqlDialect, sqlStoreOf, turnsOf, valueDecoder } from '@rowpipe/databases/sql';
import { rowMaker } from '@rowpipe/readers/header';
import { keysetPages } from './keyset-pages.ts';
import { builtSelect, querySelect, tableSelect } from './select.ts';
import { checkSource, type SqlSource } from './sql-source.ts';

function batchMaker(
  dialect: SqlDialect,
  columns: readonly Column[],
  notice: RunContext['notice'],
): (page: Page) => ReadBatch {
  if (columns.length === 0) throw invalidOption('sqlReader', 'the query gives no columns');
  const decode = valueDecoder(dialect, columns, notice);
  const make = rowMaker(columns.map(({ name }) => name));
  return (page) => ({ rows: page.rows.map((values) => make(decode(values))) });
}

/**
 * Streams a table, an SQL query or a Kysely query from SQLite, PostgreSQL or MySQL. Values are exact: large
 * integers are bigints, decimals are `Decimal`s, and dates and times are ISO text.
 *
 * @example
 * sqlReader(db, 'products');
 * sqlReader(db, { sql: 'select * from products where price > $1', parameters: [10] });
 * sqlReader(db, (kysely) => kysely.selectFrom('products').select(['ean', 'name']).orderBy('name'));
 */
export function sqlReader<T = Row>(database: Database, source: SqlSource<T>): Reader<T> {
  const { driver, scope } = sqlStoreOf(database, 'sqlReader');
  const { dialect } = driver;
  const checked = checkSource(source);
  if (scope && !('tables' in checked) && (typeof checked === 'function' || 'sql' in checked)) {
    throw cannotConfine('sqlReader', 'a query of your own', 'Read a table or a view, with columns, where and orderBy.');
  }
  const read: Reader<T>['read'] = async function* ({ batchSize, signal, describe, notice, since, verbatim }) {
    reportNotices(driver.notices, notice);
    const connection = await driver.acquire();
    let waiting = true;
    let released: Promise<void> | undefined;
    // A query that the server is still working on ends only with its connection.
    const abandon = (): void => {
      if (waiting && !driver.shared) released = connection.release(true);
    };
    signal.addEventListener('abort', abandon, { once: true });
    try {
      signal.throwIfAborted();
      const place = { connection, dialect, label: driver.label, scope };
      const select =
        typeof checked === 'function'
          ? await builtSelect(place, checked)
          : 'sql' in checked
            ? querySelect(dialect, checked)
            : await tableSelect(place, checked, since);
      const { keyset } = select;
      const chunks = keyset && keysetPages(connection, dialect, { ...select, keyset }, batchSize);
      const pages =
        chunks && driver.shared
          ? turnsOf(driver.identity as object).readers.watch(chunks)
          : (chunks ?? connection.cursor(select.sql, select.parameters, batchSize));
      let batchOf: ReturnType<typeof batchMaker> | undefined;
      for await (const page of pages) {
        if (!batchOf) {
          const columns = (select.columns ?? page.columns).map(({ name, type }) => ({ name, type }));
          batchOf = batchMaker((verbatim && dialect.verbatim?.()) || dialect, columns, notice);
          describe({ source: select.label, columns });
        }
        waiting = false;
        yield batchOf(page) as ReadBatch<T>;
        waiting = true;
      }
    } finally {
      signal.removeEventListener('abort', abandon);
      await (released ?? connection.release());
    }
  };
  return { read };
}
