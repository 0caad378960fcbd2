import type { Writable } from 'node:stream';
import type { WritableStream } from 'node:stream/web';
import { RowpipeError, type RunContext, untilAborted } from '@rowpipe/core';
import { type ByteSink, NO_SINK } from './byte-sink.ts';
import { carryOver, type ExistingContent } from './carry-over.ts';
import { diskError } from './disk-error.ts';
import { checkWritable, diskSink } from './disk-sink.ts';
import { gzipSink } from './gzip-sink.ts';
import { FILE_SYSTEM } from './local/local-disk.ts';
import { isSpecialFile, writeSpecialFile } from './local/special-files.ts';
import { hasMethod, type LocationOptions, type TargetLocation } from './location.ts';
import type { Place } from './place.ts';
import { nameOfPlace, placeOf } from './place-of.ts';
import { streamSink, webStreamSink } from './stream-sink.ts';
import { hasGzipName } from './unpack.ts';

export interface TargetFile extends ByteSink {
  /** For messages. */
  readonly name: string;
  /** Whether `abort` takes back what was written. */
  readonly undo: 'abort' | 'never';
  /** When appending to a file that is not empty. */
  readonly existing?: ExistingContent;
}

type Options = LocationOptions & { readonly append?: boolean };
type Context = Pick<RunContext, 'signal' | 'dryRun'>;

/** Opens a file, which appears whole at `commit` or not at all, or a stream. In a dry run nothing is written. */
export async function openTarget(location: TargetLocation, options: Options, context: Context): Promise<TargetFile> {
  const toStream = async (name: string, open: () => ByteSink | Promise<ByteSink>): Promise<TargetFile> => {
    const sink = context.dryRun ? NO_SINK : await open();
    const gzip = !context.dryRun && (options.gzip ?? hasGzipName(name));
    return { name, undo: 'never', ...guarded(gzip ? await gzipSink(sink) : sink, name, context.signal) };
  };
  let name = 'stream';
  try {
    if (typeof location !== 'string' && !(location instanceof URL)) {
      const isWeb = hasMethod(location, 'getWriter');
      return await toStream(name, () =>
        isWeb ? webStreamSink(location as WritableStream) : streamSink(location as Writable),
      );
    }
    const place = await placeOf(location, options);
    const { path } = place;
    name = nameOfPlace(place);
    if (place.disk === FILE_SYSTEM) {
      if (path === '-' || path === '/dev/stdout')
        return await toStream('standard output', () => streamSink(process.stdout));
      if (path === '/dev/stderr') return await toStream('standard error', () => streamSink(process.stderr));
      if (await isSpecialFile(path)) {
        return await toStream(name, async () => streamSink(await writeSpecialFile(path, context.signal)));
      }
    }
    return await openFile(place, options, context);
  } catch (error) {
    throw diskError(error, 'WRITE_FAILED', name);
  }
}

async function openFile(place: Place, options: Options, { signal, dryRun }: Context): Promise<TargetFile> {
  const name = nameOfPlace(place);
  checkWritable(place);
  const version = async (): Promise<unknown> => options.append && place.disk.version?.(place.path, { signal });
  const before = await version();
  const file = dryRun ? NO_SINK : await diskSink(place, signal);
  try {
    const old = options.append ? await untilAborted(carryOver(place, file, signal), signal) : undefined;
    if (options.append && before !== undefined && old === undefined) {
      throw new RowpipeError('WRITE_FAILED', 'it exists but cannot be read, so nothing can be appended', {
        source: name,
      });
    }
    const gzip = old?.gzipped ?? options.gzip ?? hasGzipName(name);
    const sink = gzip && !dryRun ? await gzipSink(file) : file;
    const checkUnchanged = async (): Promise<void> => {
      if (dryRun || (await version()) === before) return;
      throw new RowpipeError('WRITE_FAILED', 'it was changed by something else while rows were being appended', {
        source: name,
        hint: 'Nothing was added; run again.',
      });
    };
    const commit = (): Promise<void> => checkUnchanged().then(() => sink.commit());
    return { name, undo: 'abort', existing: old?.existing, ...guarded({ ...sink, commit }, name, signal) };
  } catch (error) {
    await file.abort();
    throw error;
  }
}

/** Names the target in errors, stops waiting when the run does, and makes the order of the last calls harmless. */
function guarded(sink: ByteSink, name: string, signal: AbortSignal): ByteSink {
  const fail = (error: unknown): never => {
    throw diskError(error, 'WRITE_FAILED', name);
  };
  let finishing: Promise<void> | undefined;
  let state: 'open' | 'committed' | 'aborted' = 'open';
  const finish = (): Promise<void> => (finishing ??= untilAborted(sink.finish(), signal).catch(fail));
  return {
    async write(data) {
      if (data.length > 0) await untilAborted(sink.write(data), signal).catch(fail);
    },
    finish,
    async commit() {
      if (state === 'aborted') throw new RowpipeError('CANCELLED', 'the run has ended', { source: name });
      if (state === 'committed') return;
      await finish();
      await sink.commit().catch(fail);
      state = 'committed';
    },
    async abort() {
      if (state !== 'open') return;
      state = 'aborted';
      await sink.abort();
    },
  };
}
