import { deepEqual, equal } from 'node:assert/strict';
import { Decimal128, MongoClient, ObjectId } from 'mongodb';
import { connect, Decimal, from, mongoReader, mongoSaver } from 'rowpipe';

const client = new MongoClient(process.argv[2]);
// The first uses the program's driver, and the second rowpipe's own.
const [byClient, byUrl] = [await connect(client), await connect(process.argv[2])];
const owner = new ObjectId();
await from([{ n: 1, owner, price: new Decimal('1.50') }]).to(mongoSaver(byClient, 'a'));
await from(mongoReader(byClient, 'a', { filter: { owner } })).to(mongoSaver(byUrl, 'b'));
await from(mongoReader(byUrl, 'b', { filter: { owner } })).to(mongoSaver(byClient, 'c'));
const [first, last] = await Promise.all(['a', 'c'].map((name) => client.db().collection(name).findOne()));
deepEqual(first, { _id: first._id, n: 1, owner, price: new Decimal128('1.50') });
deepEqual(last, first);

const update = mongoSaver(byClient, 'c', { key: 'owner', onDuplicate: 'update' });
equal((await from([{ owner, n: 2 }]).to(update)).updated, 1);
await Promise.all([byUrl.close(), client.close()]);
console.log('passed');
