import { getField, invalidOption, type Reader, type Reject, RowpipeError, type RunContext } from '@rowpipe/core';
import { notePassedOver, type Progress, type Tracker } from './tracker.ts';

/** Goes by file: reads the files that are new, or have changed since they were read. */
export class FileTracker implements Tracker {
  rows = 0;
  readonly #keyed: boolean;
  readonly #stored: Readonly<Record<string, string>>;
  readonly #read = new Map<string, string>();
  readonly #withRejects = new Set<string | undefined>();
  #rejected = 0;
  #skipped = 0;

  constructor(keyed: boolean, { files = {} }: Progress) {
    this.#keyed = keyed;
    this.#stored = files;
  }

  watch(reader: Reader<unknown>): Reader<unknown> {
    const tracker = this;
    const skipsFile = (name: string, version: string | undefined): boolean => this.#skips(name, version);
    return {
      async *read(context) {
        for await (const batch of reader.read({ ...context, skipsFile })) {
          if (tracker.#read.size === 0)
            throw invalidOption('incremental', 'the source is no file or glob, so name a column');
          tracker.rows += batch.rows.length;
          yield batch;
        }
      },
    };
  }

  #skips(name: string, version: string | undefined): boolean {
    const stored = getField(this.#stored, name);
    if (version === undefined) {
      const hint = 'Name a column for incremental.';
      throw new RowpipeError('NOT_FOUND', 'it is missing, or its server does not tell when it changes', {
        source: name,
        hint,
      });
    }
    if (stored === version) this.#skipped++;
    else if (stored === undefined || this.#keyed) this.#read.set(name, version);
    else {
      const message = 'it has changed since it was read, and without a key its rows would be saved twice';
      throw new RowpipeError('UNSAFE_OPERATION', message, {
        source: name,
        hint: 'Set key.',
        facts: { options: ['key'] },
      });
    }
    return stored === version;
  }

  noteRejects(rejects: readonly Reject[]): void {
    this.#rejected += rejects.length;
    for (const { origin } of rejects) this.#withRejects.add(origin.source);
  }

  next(notice: RunContext['notice']): Progress {
    const count = this.#skipped;
    const message = count === 1 ? '1 file was read by an earlier run' : `${count} files were read by earlier runs`;
    if (count > 0) notice(message, undefined, { code: 'FILES_SKIPPED', facts: { count } });
    if (!this.#keyed && this.#rejected > 0) notePassedOver(notice, this.#rejected);
    const rejectedIn = this.#keyed ? [...this.#withRejects] : [];
    const done = [...this.#read].filter(([file]) => {
      // A sheet's or an archive member's name starts with that of its file.
      if (!rejectedIn.some((source) => source?.startsWith(file) ?? true)) return true;
      notice(`${file} has rejected rows, so the next run reads it again`, undefined, {
        code: 'POSITION_HELD',
        facts: { file },
      });
      return false;
    });
    return { files: { ...this.#stored, ...Object.fromEntries(done) } };
  }
}
