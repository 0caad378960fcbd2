import { from } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { count, load, numbered } from '../sql/support.ts';
import { needProgram } from '../support/programs.ts';
import { SERVERS } from '../support/servers.ts';
import { freePort, ServerProcess } from '../support/servers-process.ts';

/** These tests change a server's global settings, so each starts one for itself. */
function ownServer(name) {
  const { program, howToGet, folders, start } = SERVERS.find((server) => server.program === name);
  const path = needProgram(program, howToGet, folders);
  const started = async () => {
    const server = new ServerProcess();
    onTestFinished(() => server.stop());
    return start(server, path, await freePort());
  };
  return path && started;
}

async function opened(url) {
  const db = await connect(url);
  onTestFinished(() => db.close());
  return db;
}

const mariadb = ownServer('mariadbd');
const mongod = ownServer('mongod');

test.runIf(mariadb)(
  'inserts take over on a server that forbids LOAD DATA LOCAL, before or after connecting',
  async () => {
    const url = await mariadb();
    const before = await opened(url);
    await before.query('create table t (id int primary key)');
    await before.query('set global local_infile = 0');
    for (const db of [before, await opened(url)]) {
      await db.query('delete from t');
      expect(await load(db, [...numbered(2000), { id: 5 }])).toMatchObject({ inserted: 2000, records: [2001] });
      expect(await count(db)).toBe(2000);
    }
  },
);

test.runIf(mongod)('when MongoDB says that its disk is full, the run fails and reports what is stored', async () => {
  const url = `${await mongod()}/shop`;
  const client = new MongoClient(url);
  onTestFinished(() => client.close());
  const OUT_OF_DISK_SPACE = 14031;
  await client.db('admin').command({
    configureFailPoint: 'failCommand',
    mode: { skip: 2 },
    data: { failCommands: ['insert'], errorCode: OUT_OF_DISK_SPACE },
  });
  const run = from(numbered(1000)).to(mongoSaver(await opened(url), 't'), { chunkSize: 100, maxErrors: '100%' });
  const { report } = await run.catch((error) => error);
  expect(report).toMatchObject({
    status: 'failed',
    rejected: 0,
    inserted: await client.db().collection('t').countDocuments(),
  });
  expect(report.inserted).toBeGreaterThan(0);
});
