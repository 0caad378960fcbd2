import { invalidOption } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import { type Database, isDatabase, type Scope, unscoped } from '@rowpipe/databases/contracts';
import type { ExporterDefinition } from '@rowpipe/jobs/exporter';
import { Formats } from '@rowpipe/jobs/formats';
import { fromRoot, type ImporterDefinition, type ProjectContext } from '@rowpipe/jobs/importer';
import type { ProjectSettings } from './project-settings.ts';

export interface Definitions {
  readonly importers: ReadonlyMap<string, ImporterDefinition>;
  readonly exporters: ReadonlyMap<string, ExporterDefinition>;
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
