// Preloaded into a command. KILL_AFTER lists events, such as "commit any any"; once they have happened in that
// order, the process is killed. An event is a statement for the target, or the rename of a file.
import fs from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { Socket } from 'node:net';

const awaited = process.env.KILL_AFTER.split(' ');

function happened(event) {
  if (awaited[0] === 'any' || awaited[0] === event) awaited.shift();
  if (awaited.length === 0) process.kill(process.pid, 'SIGKILL');
}

const statement = (text) => happened(/(?<![a-z ])commit\0?$/.test(text) ? 'commit' : 'statement');

function after(owner, method, hear) {
  const original = owner[method];
  owner[method] = function (...parameters) {
    const result = original.apply(this, parameters);
    hear(this, String(parameters[0]));
    return result;
  };
}

if (process.env.DATABASE_URL.startsWith('sqlite:')) {
  const Sqlite = createRequire(import.meta.url)('better-sqlite3');
  after(Sqlite.prototype, 'prepare', ({ name }, sql) => name.endsWith('test.db') && statement(sql));
} else {
  after(Socket.prototype, 'write', ({ remotePort }, bytes) => remotePort && statement(bytes));
}

const { rename } = fs.promises;
fs.promises.rename = async (from, to) => {
  happened('rename');
  await rename(from, to);
  happened('renamed');
};
syncBuiltinESMExports();
