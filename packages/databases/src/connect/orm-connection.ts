import { invalidOption } from '@rowpipe/core';

/** A driver's pool or connection, as an ORM has given it out. */
export interface OrmConnection {
  readonly handle: unknown;
  /** Whether the ORM has taken the connection back, and may have given it to other work. */
  isOver?(): boolean;
}

interface KnexTransaction {
  readonly client: { acquireConnection(): Promise<unknown> };
  isCompleted(): boolean;
}

interface QueryRunner {
  readonly isReleased: boolean;
  readonly isTransactionActive: boolean;
  connect(): Promise<unknown>;
}

const OWN_CONNECTION =
  "To share a transaction, give it a connection of your own, and pass that: see rowpipe's docs/reference/orms.md.";

/** The ORMs' objects that do not give out a connection, each by a member of its own. */
const CLOSED: readonly (readonly [member: string, name: string, hint: string])[] = [
  ['$executeRaw', 'Prisma', `Pass the pool of its driver adapter. ${OWN_CONNECTION}`],
  ['selectFrom', 'Kysely', `Pass the pool of its dialect. ${OWN_CONNECTION}`],
  ['$with', 'a Drizzle transaction', OWN_CONNECTION],
  ['withUserParams', 'Knex outside a transaction', 'Pass the trx of knex.transaction(), or a URL.'],
  ['createQueryRunner', "TypeORM's DataSource", 'Pass the manager of dataSource.transaction(), or a URL.'],
  [
    'getRepository',
    "TypeORM's manager outside a transaction",
    'Pass the manager of dataSource.transaction(), or a URL.',
  ],
];

/** The connection behind an ORM's object, through its public members alone. Nothing for any other value. */
export async function ormConnection(value: object): Promise<OrmConnection | undefined> {
  const { $client, isTransaction, isCompleted, queryRunner = value } = Object(value);
  if ($client) return { handle: $client };
  if (isTransaction === true && typeof isCompleted === 'function') {
    const transaction = value as KnexTransaction;
    return { handle: await transaction.client.acquireConnection(), isOver: () => transaction.isCompleted() };
  }
  if (typeof Object(queryRunner).isTransactionActive === 'boolean') {
    const runner = queryRunner as QueryRunner;
    const joins = runner.isTransactionActive;
    return {
      handle: await runner.connect(),
      isOver: () => runner.isReleased || (joins && !runner.isTransactionActive),
    };
  }
  const closed = CLOSED.find(([member]) => Object(value)[member] !== undefined);
  if (closed) throw invalidOption('connect', `${closed[1]} does not give out its connection`, closed[2]);
  return undefined;
}
