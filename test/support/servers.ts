import { once } from 'node:events';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { IS_ROOT, type ServerProcess } from './servers-process.ts';

/** A throwaway server. Its data need not outlive a crash, so each is set not to wait for the disk. */
export interface Server {
  /** The environment variable that names it. */
  readonly variable: string;
  readonly program: string;
  /** Where the program may be, besides the PATH. */
  readonly folders?: readonly string[];
  readonly howToGet: string;
  /** Gives its URL once it answers. */
  start(server: ServerProcess, program: string, port: number): Promise<string>;
}

const HOST = '127.0.0.1';
const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const words = (text: string) => text.split(' ');

const postgres: Server = {
  variable: 'ROWPIPE_TEST_POSTGRES_URL',
  program: 'postgres',
  folders: (existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [])
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(DEBIAN_POSTGRES, version, 'bin')),
  howToGet: 'apt-get install postgresql, or brew install postgresql',
  async start(server, program, port) {
    const { default: pg } = await import('pg');
    const url = `postgres://postgres@${HOST}:${port}/postgres`;
    const initdb = join(dirname(realpathSync(program)), 'initdb');
    const locale = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8';
    const settings = words(
      `listen_addresses=${HOST} port=${port} unix_socket_directories= max_connections=200 timezone=UTC ` +
        'fsync=off synchronous_commit=off full_page_writes=off jit=off',
    );
    const ready = async () => {
      const client = new pg.Client(url);
      await client.connect();
      await client.end();
    };
    server.dropRoot();
    await server.prepare(initdb, words(`-D data -U postgres -A trust -E UTF8 --locale=${locale} --no-sync`));
    await server.start(program, ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])], ready, 'SIGQUIT');
    return url;
  },
};

const mariadb: Server = {
  variable: 'ROWPIPE_TEST_MYSQL_URL',
  program: 'mariadbd',
  howToGet: 'apt-get install mariadb-server, or brew install mariadb',
  async start(server, program, port) {
    const { createConnection } = await import('mysql2/promise');
    const url = `mysql://root@${HOST}:${port}/test`;
    const folder = dirname(realpathSync(program));
    const installer = ['.', '../bin', '../scripts'].map((place) => join(folder, place, 'mariadb-install-db'));
    const common = [
      '--no-defaults',
      `--datadir=${join(server.folder, 'data')}`,
      ...(IS_ROOT ? ['--user=root'] : []),
      ...words('--innodb-flush-log-at-trx-commit=0 --innodb-doublewrite=0 --innodb-flush-method=nosync --sync-frm=0'),
    ];
    const serving = words(
      `--bind-address=${HOST} --port=${port} --socket=socket --local-infile=1 --max-connections=300 ` +
        '--character-set-server=utf8mb4 --collation-server=utf8mb4_general_ci',
    );
    await server.prepare(installer.find(existsSync) ?? 'mariadb-install-db', [
      ...common,
      '--auth-root-authentication-method=normal',
      '--skip-test-db',
    ]);
    const ready = async () => {
      const connection = await createConnection({ host: HOST, port, user: 'root' });
      await connection.query('CREATE DATABASE IF NOT EXISTS test').finally(() => connection.end());
    };
    await server.start(program, [...common, ...serving], ready, 'SIGKILL');
    return url;
  },
};

function mongo(variable: string, replica: boolean): Server {
  return {
    variable,
    program: 'mongod',
    howToGet: "install MongoDB's community server, or on x86-64 Linux run .ci/install",
    async start(server, program, port) {
      const { MongoClient } = await import('mongodb');
      const url = `mongodb://${HOST}:${port}${replica ? '/?directConnection=true' : ''}`;
      const args = words(
        `--dbpath . --bind_ip ${HOST} --port ${port} --nounixsocket --wiredTigerCacheSizeGB 0.5 --quiet ` +
          '--setParameter enableTestCommands=1 --setParameter diagnosticDataCollectionEnabled=false' +
          (replica ? ' --replSet test --oplogSize 200' : ''),
      );
      const ready = async () => {
        const client = new MongoClient(url, { serverSelectionTimeoutMS: 500 });
        try {
          const admin = client.db('admin');
          const { isWritablePrimary, setName } = await admin.command({ hello: 1 });
          if (isWritablePrimary) return;
          const members = [{ _id: 0, host: `${HOST}:${port}` }];
          if (!setName) await admin.command({ replSetInitiate: { _id: 'test', members } });
          throw new Error('no primary is elected yet');
        } finally {
          await client.close();
        }
      };
      await server.start(program, args, ready, 'SIGKILL');
      return url;
    },
  };
}

const redis: Server = {
  variable: 'ROWPIPE_TEST_REDIS_URL',
  program: 'redis-server',
  howToGet: 'apt-get install redis-server, or brew install redis',
  async start(server, program, port) {
    const ready = async () => {
      const socket = connect(port, HOST);
      await once(socket, 'connect');
      socket.destroy();
    };
    await server.start(program, [...words(`--bind ${HOST} --port ${port} --save`), ''], ready, 'SIGKILL');
    return `redis://${HOST}:${port}`;
  },
};

export const SERVERS: readonly Server[] = [
  postgres,
  mariadb,
  mongo('ROWPIPE_TEST_MONGO_URL', false),
  mongo('ROWPIPE_TEST_MONGO_REPLICA_URL', true),
  redis,
];
