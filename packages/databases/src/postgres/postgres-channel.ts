import type { ClientBase } from 'pg';
import { parameterText } from './postgres-array.ts';
import { postgresError, sqlStateOf } from './postgres-errors.ts';
import { type Answer, Pipeline, type Statement } from './postgres-pipeline.ts';
import { DEFER_CIRCULAR_KEYS, type Settings } from './postgres-settings.ts';

/** Every value arrives as the server's own text, whatever parsers the user has set. */
const AS_TEXT = { getTypeParser: () => (text: string) => text };
const NO_TRANSACTION = '25P01';
const FAILED_TRANSACTION = '25P02';
/** The errors of `vacuum` and its like, and of a procedure that commits, after another statement. */
const MUST_BE_ALONE = ['25001', '2D000'];

const startingWith = (words: string): RegExp => new RegExp(`^(?:\\s|--[^\\n]*\\n|/\\*.*?\\*/)*(?:${words})\\b`, 'is');
const ORDINARY = /^\s*(select|insert|update|delete|with|fetch|declare)\b/i;
/** These have no use for the settings, and some of them must be the first in a transaction or follow a failure. */
const CONTROL = startingWith('begin|start|commit|end|rollback|abort|savepoint|release|set|reset|discard|close');
/** These may have to come before the transaction's first query, which fixes what it sees. */
const SET = startingWith('set');
const LOCK = startingWith('lock');

/** Sends a client's statements in order, in as few round trips as it can, with rowpipe's settings in force for each. */
export class Channel {
  readonly #client: ClientBase;
  readonly #label: string;
  readonly #settings: Settings;
  /** The owner of the client may need it at any moment. */
  readonly #shared: boolean;
  /** Settles when all that was sent is answered. The driver's own queue is deprecated. */
  #idle: Promise<unknown> = Promise.resolve();
  #pipeline: Pipeline | undefined;
  /** Statements that go out with the next one. */
  #deferred: string[] = [];
  /** Queries that wait until the user has had the chance to `set transaction`, which must come before any query. */
  #opening: string[] = [];
  /** The open transaction is rowpipe's own, and has the settings until it ends. */
  #settled = false;

  constructor(client: ClientBase, label: string, settings: Settings, shared: boolean) {
    this.#client = client;
    this.#label = label;
    this.#settings = settings;
    this.#shared = shared;
  }

  /** Sends any SQL, and gives the answer to its last statement. */
  async send(sql: string, values: readonly unknown[] = []): Promise<Answer> {
    const single = values.length > 0 || !/;\s*\S/.test(sql);
    const { hasSearchPath, enter, leave } = this.#settings;
    const early = SET.test(sql) || (LOCK.test(sql) && !hasSearchPath);
    if (!early || !single) this.#deferred.push(...this.#opening.splice(0));
    const plain = this.#settled || ((early || CONTROL.test(sql)) && (single || !hasSearchPath));
    const hasCompany = !plain || this.#deferred.length > 0 || this.#pipeline?.open;
    if (values.length > 0 || (hasCompany && single && ORDINARY.test(sql))) {
      return this.#pipe([{ sql, parameters: values.map(parameterText) }], true, plain);
    }
    await this.#flush();
    if (plain) return (await this.#simple(sql)).at(-1) as Answer;
    try {
      return (await this.#simple(`${enter}; ${sql}\n; ${leave}`)).at(-2) as Answer;
    } catch (error) {
      if (!MUST_BE_ALONE.includes(sqlStateOf(error))) throw error;
      return this.#alone(sql).catch((again) =>
        Promise.reject(sqlStateOf(again) === FAILED_TRANSACTION ? error : again),
      );
    }
  }

  /** Sends one statement without waiting for those before it, or ending the pipeline. */
  stream(statement: Statement): Promise<Answer> {
    this.#deferred.push(...this.#opening.splice(0));
    return this.#pipe([statement], false, this.#settled);
  }

  /** Holds a statement without a result back, to be sent with the next one. */
  async defer(...statements: string[]): Promise<void> {
    this.#deferred.push(...this.#opening.splice(0), ...statements);
    if (this.#shared) await this.#flush();
  }

  /** Begins a transaction in which rows are saved. A deferred constraint would fail where no row can be blamed. */
  async begin(forUser: boolean): Promise<void> {
    const opening = [this.#settings.begin, ...(forUser ? [DEFER_CIRCULAR_KEYS] : [])];
    // At a stricter level, a run that has waited for a lock would not see what the holder of the lock wrote.
    const begin = forUser ? 'begin' : 'begin isolation level read committed';
    await this.defer(begin, 'set constraints all immediate', ...(forUser ? [] : opening));
    if (forUser) this.#opening = opening;
    this.#settled = true;
  }

  async beginReading(snapshot?: string): Promise<void> {
    const begin = snapshot
      ? ['begin isolation level repeatable read read only', `set transaction snapshot '${snapshot}'`]
      : ['begin read only'];
    // The planner would otherwise favour a cursor's first page over the whole.
    await this.defer(...begin, 'set local cursor_tuple_fraction = 1', this.#settings.begin);
    this.#settled = true;
  }

  /** Ends the transaction, and gives what the server did: a failed one is rolled back in any case. */
  async end(command: 'commit' | 'rollback'): Promise<string> {
    this.#settled = false;
    this.#opening = [];
    if (command === 'rollback') {
      this.#deferred = [];
      this.#pipeline?.end();
    }
    return (await this.send(command)).command;
  }

  async inTransaction(): Promise<boolean> {
    await this.#flush();
    const status = (this.#client as { getTransactionStatus?(): string | null }).getTransactionStatus?.();
    if (status) return status !== 'I';
    try {
      await this.#simple('savepoint rowpipe; release rowpipe');
      return true;
    } catch (error) {
      if (sqlStateOf(error) === NO_TRANSACTION) return false;
      throw error;
    }
  }

  close(): void {
    this.#pipeline?.end();
  }

  async #flush(): Promise<void> {
    if (this.#deferred.length > 0 || this.#pipeline?.open) await this.#pipe([], true, true);
  }

  /** A pooler keeps to one backend until a pipeline ends, so the search path is put back where it was set. */
  async #alone(sql: string): Promise<Answer> {
    const { hasSearchPath, enterSession, leaveSession } = this.#settings;
    if (!hasSearchPath) return (await this.#simple(sql)).at(-1) as Answer;
    const statements = [enterSession, 'commit', sql, leaveSession].map((one) => ({ sql: one }));
    try {
      return await this.#pipe(statements, true, true);
    } catch (error) {
      await this.#simple(leaveSession).catch(() => {});
      throw error;
    }
  }

  /** Text with any number of statements. */
  async #simple(text: string): Promise<Answer[]> {
    const sending = this.#idle.then(() => this.#client.query({ text, rowMode: 'array', types: AS_TEXT }));
    this.#idle = sending.catch(() => {});
    try {
      return [await sending].flat();
    } catch (error) {
      throw postgresError(error, this.#label);
    }
  }

  /** Sends the deferred statements and these, and gives the answer to the last of these. `plain` adds no settings. */
  async #pipe(statements: readonly Statement[], last: boolean, plain: boolean): Promise<Answer> {
    if (!this.#pipeline?.open) {
      const opened = new Pipeline();
      this.#pipeline = opened;
      this.#idle = this.#idle.then(() => this.#client.query(opened).ended);
    }
    const pipeline = this.#pipeline;
    const before = [...this.#deferred.splice(0), ...(plain ? [] : [this.#settings.enter])].map((sql) => ({ sql }));
    const after = plain ? [] : [{ sql: this.#settings.leave }];
    const answers = pipeline.send([...before, ...statements, ...after]);
    const ends = last || this.#shared;
    if (ends) pipeline.end();
    try {
      const answer = (await answers).at(-1 - after.length) as Answer;
      // Outside a transaction, the end of the pipeline commits, and that can fail too.
      const failure = ends ? await pipeline.ended : undefined;
      if (failure) throw failure;
      return answer;
    } catch (error) {
      throw postgresError(error, this.#label);
    }
  }
}
