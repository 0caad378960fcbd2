import type { HostedServer } from './hosted-server.ts';
import { hostedMariadb } from './mysql/hosted-mariadb.ts';
import { oracleMysql } from './mysql/oracle-mysql.ts';
import { pooledPostgres } from './postgres/pooled-postgres.ts';

export const HOSTED_SERVERS: readonly HostedServer[] = [pooledPostgres, oracleMysql, hostedMariadb];

/** The variable in which the global set-up passes a server's URLs on to the tests. */
export const variableOf = ({ name }: HostedServer) => `ROWPIPE_TEST_HOSTED_${name.toUpperCase().replace(/\W/g, '_')}`;
