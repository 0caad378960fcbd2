import assert from 'node:assert/strict';
import { join } from 'node:path';
import { holds } from '../contenders.mjs';
import { postgres } from '../databases.mjs';
import { csvRows, digest, orders } from '../inputs.mjs';
import { copyInto, load } from '../jobs.mjs';
import { withBadValues, withNegatives, withoutBadRows, withRepeatedKeys } from '../variants.mjs';

/** `rule` is SQL that gives the table what refuses the bad rows. The clean load has it too. */
async function rejecting({ rows, folder }, spoilt, rule = 'select') {
  const [db, good, rejects] = [await postgres(), await withoutBadRows(rows), join(folder, 'rejects.csv')];
  const check = async () => {
    await holds(good, () => db.digest())();
    assert.equal((await digest(csvRows(rejects))).rows, Math.floor(rows / 100));
  };
  const { rowpipe: cleanLoad, ...job } = load(db, await orders(rows));
  return {
    ...job,
    before() {
      db.reset();
      db.ask(rule);
    },
    most: 2.2,
    rowpipe: { command: copyInto(db, await spoilt(rows), '--rejects', rejects), exitCode: 3, check },
    peers: { 'a clean load': cleanLoad },
  };
}

const CHECK = 'alter table orders add check (quantity > 0)';
const FOREIGN_KEY = `create table sizes (n int primary key); insert into sizes select generate_series(1, 20);
  alter table orders add foreign key (quantity) references sizes`;
const TRIGGER = `create function positive() returns trigger language plpgsql as
    'begin if new.quantity < 0 then raise ''the quantity is negative''; end if; return new; end';
  create trigger positive before insert on orders for each row execute function positive()`;

export const REJECTS = {
  '1% bad values': (settings) => rejecting(settings, withBadValues),
  '1% refused by a unique key': (settings) => rejecting(settings, withRepeatedKeys),
  '1% refused by a trigger, a fifth of the rows': async ({ rows, folder }) => ({
    ...(await rejecting({ rows: rows / 5, folder }, withNegatives, TRIGGER)),
    most: undefined,
  }),
};

export const MORE_REJECTS = {
  '1% refused by a check': (settings) => rejecting(settings, withNegatives, CHECK),
  '1% refused by a foreign key': (settings) => rejecting(settings, withNegatives, FOREIGN_KEY),
};
