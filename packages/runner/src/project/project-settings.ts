import type { Awaitable } from '@rowpipe/core';
import type { Disk } from '@rowpipe/files/disks';
import type { Listeners } from '@rowpipe/jobs/events';
import type { Format } from '@rowpipe/jobs/formats';
import type { Model } from '@rowpipe/jobs/model';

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
