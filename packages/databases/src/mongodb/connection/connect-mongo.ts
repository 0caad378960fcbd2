import { invalidOption, messageOf, RowpipeError } from '@rowpipe/core';
import type { Db, MongoClient } from 'mongodb';
import type { Database } from '../../contracts/index.ts';
import { Transaction } from '../session/transaction.ts';
import { type Driver, driverOf, loadDriver } from './driver.ts';
import { isClient, isDb, isSession } from './handles.ts';
import type { Link } from './link.ts';
import { MongoStore } from './mongo-store.ts';

/** The driver would wait 30 seconds for a server that is not there. */
const SERVER_SELECTION_MS = 10_000;

/** Connects to a `mongodb:` or `mongodb+srv:` URL, or uses the user's client, database or transaction. */
export async function connectMongo(target: string | object): Promise<Database> {
  const driver = await loadDriver();
  if (typeof target === 'string') return connectTo(target, driver);
  if (isClient(target)) return new MongoStore(await linkTo(target.db(), driver)).database();
  if (isDb(target)) return new MongoStore(await linkTo(target, driver)).database();
  if (!isSession(target) || !target.inTransaction()) {
    throw invalidOption('connect', 'a MongoDB session must be in a transaction', 'Start one, or pass the client.');
  }
  const link = await linkTo((Reflect.get(target, 'client') as MongoClient).db(), driver);
  return new MongoStore(link, new Transaction(link, target)).database();
}

async function connectTo(url: string, driver: Driver): Promise<Database> {
  let client: MongoClient;
  try {
    const patience = /[?&]serverSelectionTimeoutMS=/i.test(url)
      ? {}
      : { serverSelectionTimeoutMS: SERVER_SELECTION_MS };
    client = new driver.MongoClient(url, patience);
  } catch (error) {
    // Some of the driver's messages quote the URL, and a malformed one could slip past redaction.
    throw invalidOption('connect', `the MongoDB URL is not valid (${messageOf(error).replaceAll(url, '…')})`);
  }
  try {
    return new MongoStore(await linkTo(client.db(), driver)).database(() => client.close());
  } catch (error) {
    await client.close();
    throw error;
  }
}

/** The driver that a client is of. The id of a session is a value of that driver, and costs no request. */
async function driverOfClient(client: MongoClient, own: Driver): Promise<Driver> {
  if ((client as object) instanceof own.MongoClient) return own;
  const session = client.startSession({ causalConsistency: false });
  const id = session.id?.id;
  await session.endSession();
  const driver = driverOf(id);
  if (driver) return driver;
  const hint = "Pass its URL instead, or leave the package mongodb out of the program's bundle.";
  throw invalidOption('connect', 'this client is of a MongoDB driver that rowpipe cannot reach', hint);
}

async function linkTo(db: Db, own: Driver): Promise<Link> {
  if (!db.client) throw invalidOption('connect', 'this Db is from an older MongoDB driver', 'Pass its URL instead.');
  const driver = await driverOfClient(db.client, own);
  const { srvHost, hosts } = db.client.options;
  const label = `${srvHost ? `mongodb+srv://${srvHost}` : `mongodb://${hosts.join(',')}`}/${db.databaseName}`;
  try {
    const hello = await db.command({ hello: 1 }, { raw: false });
    return { driver, db, label, hasTransactions: hello.setName !== undefined || hello.msg === 'isdbgrid' };
  } catch (cause) {
    throw new RowpipeError('CONNECTION_FAILED', messageOf(cause), { source: label, cause });
  }
}
