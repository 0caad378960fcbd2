import { resolve } from 'node:path';
import { type Awaitable, checkOptions, is, type OptionChecks } from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import { definedOf } from '@rowpipe/jobs/importer';
import { definitionNamed, type LoadedProject, type QueueOptions, queueSettings } from '@rowpipe/runner/project';
import { ENGLISH } from '../messages/english.ts';
import type { Messages } from '../messages/translator.ts';

/** What a request asks to do. */
export type Action =
  'describe' | 'upload' | 'choices' | 'commit' | 'trigger' | 'history' | 'cancel' | 'retry' | 'export';

/** What `authorize` is told beside the request. */
export interface Access<Context = unknown> {
  readonly action: Action;
  /** The importer, or for an export the exporter. It is the client's text, and may name neither. */
  readonly importer: string;
  /** The handler's second argument. Under `toNodeHandler` it is the request of node:http, Express or Fastify. */
  readonly context: Context;
}

/** Allows a request: within a scope, as `db.scoped` takes it, or with `true` on the whole database. */
export type Grant = true | { readonly scope: Scope };

/** How a field is shown and found. */
export interface FieldSettings {
  readonly label?: string;
  readonly description?: string;
  /** Further headings that match it, such as those of other languages. */
  readonly aliases?: readonly string[];
  /** `false` keeps the values of its related table from being listed. */
  readonly choices?: boolean;
}

export interface ImporterSettings {
  readonly label?: string;
  /** By source name. `false` withdraws a field, and a new name offers one that only a hook reads. */
  readonly fields?: Readonly<Record<string, FieldSettings | false>>;
}

/** The options of `importHandler`. */
export interface ImportHandlerOptions<Context = unknown> {
  /** Decides on each request. Anything falsy refuses it. */
  readonly authorize: (
    request: Request,
    access: Access<Context>,
  ) => Awaitable<Grant | false | null | undefined | 0 | ''>;
  /** Labels and aliases, by importer. */
  readonly importers?: Readonly<Record<string, ImporterSettings>>;
  /** Where uploads are kept; `.rowpipe/web` in the project by default. All server processes must share it. */
  readonly folder?: string;
  /** Commits and triggered imports go through this queue. */
  readonly queue?: string | QueueOptions;
  /** Origins of other sites whose pages may call the handler, such as `https://app.example.com`. */
  readonly origins?: readonly string[];
  /** Messages by language. They replace the built-in ones, or add a language. */
  readonly messages?: Readonly<Record<string, Partial<Messages>>>;
  /** In bytes; 256 MiB by default. */
  readonly maxUploadSize?: number;
  /** The most bytes to which a compressed upload or workbook may unpack; 1 GiB by default. */
  readonly maxUnpackedSize?: number;
  /** How many uncommitted uploads a scope may keep; 50 by default. */
  readonly maxUploads?: number;
  /** How many checks, imports and exports one process runs at once; 4 by default. */
  readonly maxRuns?: number;
  /** How many of those may belong to one scope; 2 by default. */
  readonly maxRunsPerScope?: number;
  /** An upload is removed this long after its last change; 24 hours by default. */
  readonly expiresAfterMs?: number;
  /** Sends clients the full messages of failures, which name tables and paths. For operators only. */
  readonly exposeErrors?: boolean;
  /** Gets the failures that are not the client's. By default they are printed. */
  readonly onError?: (error: unknown) => unknown;
}

export type Settings = Required<Omit<ImportHandlerOptions, 'queue'>> & Pick<ImportHandlerOptions, 'queue'>;

const isOrigin = (value: unknown): boolean =>
  typeof value === 'string' && URL.canParse(value) && value !== 'null' && new URL(value).origin === value;

const OPTIONS: OptionChecks<ImportHandlerOptions> = {
  authorize: is.required(is.function),
  importers: is.object,
  folder: is.name,
  queue: is.either(is.name, is.object),
  origins: is.listOf(is.check('an origin such as https://app.example.com', isOrigin)),
  messages: is.object,
  maxUploadSize: is.integer(1),
  maxUnpackedSize: is.integer(1),
  maxUploads: is.integer(1),
  maxRuns: is.integer(1),
  maxRunsPerScope: is.integer(1),
  expiresAfterMs: is.integer(1),
  exposeErrors: is.boolean,
  onError: is.function,
};

const FIELD_SETTINGS: OptionChecks<FieldSettings> = {
  label: is.name,
  description: is.name,
  aliases: is.listOf(is.name),
  choices: is.boolean,
};

function checkNested({ importers = {}, messages = {} }: ImportHandlerOptions, project: LoadedProject): void {
  for (const [name, settings] of Object.entries(importers)) {
    definitionNamed(project.importers, name, 'importer');
    checkOptions(`importHandler, ${name}`, settings, { label: is.name, fields: is.object });
    for (const [field, given] of Object.entries(settings.fields ?? {})) {
      if (given !== false) checkOptions(`importHandler, ${name}.${field}`, given, FIELD_SETTINGS);
    }
  }
  const isMessage = is.either(is.string, is.object);
  for (const [language, given] of Object.entries(messages)) {
    // An application may word the codes of its own rejects.
    const names = [...Object.keys(ENGLISH), ...Object.keys(Object(given)).filter((key) => key.startsWith('problem.'))];
    const checks = Object.fromEntries(names.map((name) => [name, isMessage]));
    checkOptions<object>(`importHandler, messages.${language}`, given, checks);
  }
}

export function settingsOf(options: ImportHandlerOptions, project: LoadedProject): Settings {
  checkOptions('importHandler', options, OPTIONS);
  checkNested(options, project);
  if (options.queue) queueSettings(options.queue);
  return {
    importers: {},
    origins: [],
    messages: {},
    maxUploadSize: 256 * 1024 ** 2,
    maxUnpackedSize: 1024 ** 3,
    maxUploads: 50,
    maxRuns: 4,
    maxRunsPerScope: 2,
    expiresAfterMs: 24 * 3_600_000,
    exposeErrors: false,
    onError: (error) => console.error(error),
    ...definedOf(options),
    authorize: options.authorize,
    folder: resolve(project.root, options.folder ?? '.rowpipe/web'),
  };
}
