import { deepEqual, equal, rejects } from 'node:assert/strict';
import { from, sqlReader, sqlSaver } from 'rowpipe';

/** Loads, updates, rejects and reads rows. `own` runs SQL through the handle that `db` was made from. */
export async function checkDatabase(db, own, binary) {
  await db.query(`create table t (id bigint primary key, name text not null check (name <> 'x'), data ${binary});
    create table other (id integer)`);
  const stored = () => from(sqlReader(db, { sql: 'select * from t order by id' })).toArray();
  const good = [
    { id: 1, name: 'Zoë', data: Buffer.from([0, 255]) },
    { id: 2n ** 63n - 1n, name: '', data: Buffer.alloc(0) },
  ];
  const rows = [good[0], { ...good[0], id: 2, name: 'x' }, good[0], good[1]];
  await rejects(from(rows).to(sqlSaver(db, 't')), { code: 'CONSTRAINT_VIOLATION' });
  deepEqual(await stored(), []);

  const reasons = [];
  const onReject = ({ problems }) => reasons.push(problems[0].reasonCode);
  await from(rows).to(sqlSaver(db, 't'), { maxErrors: 2, onReject });
  deepEqual(reasons, ['CHECK_VIOLATION', 'UNIQUE_VIOLATION']);
  deepEqual(await stored(), good);

  await own('begin');
  const many = Array.from({ length: 5000 }, (_, at) => ({ id: at + 1, name: `n${at}` }));
  const { inserted, updated } = await from(many).to(sqlSaver(db, 't', { key: 'id', onDuplicate: 'update' }));
  deepEqual([inserted, updated], [4999, 1]);
  equal(
    (await from(sqlReader(db, { sql: 'select id from t' })).to(sqlSaver(db, 'other'), { maxErrors: 1 })).read,
    5001,
  );
  await own('rollback');
  await rejects(from(sqlReader(db, { sql: 'delete from t returning id' })).toArray());
  deepEqual(await stored(), good);

  await db.close();
  await own('select 1');
}
