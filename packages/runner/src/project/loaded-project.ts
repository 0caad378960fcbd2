import { type Awaitable, invalidOption } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import { type Database, isDatabase, type Scope, unscoped } from '@rowpipe/databases/contracts';
import type { Disk } from '@rowpipe/files/disks';
import type { Listeners } from '@rowpipe/jobs/events';
import type { ExporterDefinition } from '@rowpipe/jobs/exporter';
import { type Format, Formats } from '@rowpipe/jobs/formats';
import { fromRoot, type ImporterDefinition, type ProjectContext } from '@rowpipe/jobs/importer';
import type { Model } from '@rowpipe/jobs/model';

export interface Definitions {
  readonly importers: ReadonlyMap<string, ImporterDefinition>;
  readonly exporters: ReadonlyMap<string, ExporterDefinition>;
}

/** The part of a project's config that its runs use. */
export interface ProjectSettings {
  /** Whatever `connect` takes, or a function that gives it when it is first needed. */
  readonly database?: string | object | (() => Awaitable<string | object>);
  /** The options of `rowpipe serve` and, with the server's `url`, of `rowpipe sync`. */
  readonly sync?: { readonly server?: object; readonly client?: object };
  /** Disks by name, for `disk('supplier')` and `supplier://feed.csv`. */
  readonly disks?: Readonly<Record<string, Disk>>;
  /** Formats of your own, beside the built-in ones. */
  readonly formats?: readonly Format[];
  /** Models by the names that source maps use. */
  readonly models?: Readonly<Record<string, Model>>;
  /** The functions that source maps may call, by name. */
  readonly functions?: Readonly<Record<string, (...values: never[]) => unknown>>;
  /**
   * Where runs are recorded: a database URL, `.rowpipe/history.db` (`true`, the default of a config file), or nowhere.
   */
  readonly history?: string | boolean;
  /** The rejects file of each importer that names none, such as `rejects/{name}.csv`. */
  readonly rejects?: string;
  /** Where exports keep the files that they replace: beside them (`true`, the default), in a folder, or nowhere. */
  readonly backup?: boolean | string;
  /** Listeners for every run. */
  readonly on?: Listeners;
}

/** A project as the library works with it: its config as written, all its definitions, and its database. */
export class LoadedProject implements ProjectContext, Definitions {
  readonly config: ProjectSettings;
  /** The config's folder; the working folder for a config that was given as an object. */
  readonly root: string;
  /** The config's file, if it has one. */
  readonly file: string | undefined;
  readonly formats: Formats;
  readonly importers: Definitions['importers'];
  readonly exporters: Definitions['exporters'];
  #connection: Promise<{ database: Database; owned: boolean }> | undefined;

  constructor(config: ProjectSettings, { importers, exporters }: Definitions, root: string, file?: string) {
    this.config = config;
    this.root = root;
    this.file = file;
    this.formats = new Formats(config.formats);
    this.importers = importers;
    this.exporters = exporters;
  }

  /** Connects on first use, and again after a failure or `close`. */
  async database(scope?: Scope): Promise<Database> {
    this.#connection ??= this.#connect().catch((error) => {
      this.#connection = undefined;
      throw error;
    });
    const { database } = await this.#connection;
    return scope ? database.scoped(scope) : database;
  }

  async #connect(): Promise<{ database: Database; owned: boolean }> {
    const { database: given } = this.config;
    const target: string | object | undefined = typeof given === 'function' ? await given() : given;
    if (target === undefined) {
      throw invalidOption('defineProject', 'the project has no database', "Set database, such as 'sqlite:shop.db'.");
    }
    if (isDatabase(target)) return { database: target, owned: typeof given === 'function' };
    const isFile = typeof target === 'string' && /^sqlite/i.test(target);
    return { database: await connect(isFile ? fromRoot(this.root, target) : target), owned: true };
  }

  /** Closes the database, unless the config was given an open one. */
  async close(): Promise<void> {
    const connection = await this.#connection?.catch(() => undefined);
    this.#connection = undefined;
    if (connection?.owned) await unscoped(connection.database).close();
  }
}
