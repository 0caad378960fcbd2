import type { ServerProcess } from '../support/servers-process.ts';

/** The two ways into a hosted server. */
export interface HostedUrls {
  /** For a test's own set-up and checks. */
  readonly admin: string;
  /** For rowpipe. */
  readonly restricted: string;
}

/** A server that is set up as awkwardly as those that people rent. */
export interface HostedServer {
  /** Names its Vitest project. */
  readonly name: string;
  /** Names the folder of test/hosted with the tests that are only for such servers. */
  readonly engine: 'postgres' | 'mysql';
  /** `newProcess` gives a folder for one program, which is stopped and removed after the tests. */
  start(newProcess: () => ServerProcess): Promise<HostedUrls>;
  /** Gives the restricted account its rights in an empty database. The administrator runs them in that database. */
  grants(database: string): string[];
  /** The same for the right to create tables, which a test must ask for. */
  createGrants(database: string): string[];
  /** Statements that make up for what the server ignores in a test's own statement. */
  complete?(sql: string): string[];
  /** Starts other clients that compete for the server during a test. Gives the function that stops them. */
  keepBusy?(restrictedUrl: string): Promise<() => Promise<void>>;
}
