import { connect, from, sqlReader, sqlSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { freshDatabase, freshUrl, openDatabase, SQL_ENGINES } from '../support/databases.ts';

test.runIf(SQL_ENGINES.includes('mysql'))('a URL that asks for TLS never gets plain text', async () => {
  const [{ tls }] = await (await freshDatabase('mysql')).query('select @@ssl_cert is not null as tls');
  const url = new URL(await freshUrl('mysql'));
  for (const parameters of ['ssl-mode=REQUIRED', 'sslaccept=accept_invalid_certs', 'useSSL=true']) {
    url.search = parameters;
    const outcome = await connect(url).then(
      (db) => db.query("show session status like 'Ssl_cipher'").finally(() => db.close()),
      ({ code }) => code,
    );
    expect(outcome).toEqual(
      tls ? [expect.objectContaining({ Value: expect.stringMatching(/./) })] : 'CONNECTION_FAILED',
    );
  }
  url.search = 'ssl-mode=PREFERRED';
  const db = await openDatabase(url.href);
  const { notices } = await from(sqlReader(db, 'select 1 as id')).to(sqlSaver(db, 't'));
  expect(notices.some(({ code }) => code === 'CONNECTION_NOT_ENCRYPTED')).toBe(!tls);
});
