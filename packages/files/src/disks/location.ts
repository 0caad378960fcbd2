import type { Readable, Writable } from 'node:stream';
import type { ReadableStream, WritableStream } from 'node:stream/web';
import { is, type OptionCheck, type OptionChecks } from '@rowpipe/core';
import type { Disk } from './disk.ts';

/** What a reader reads: a path, a glob, a URL, `-` for standard input, bytes, or a stream of bytes or text. */
export type SourceLocation = string | URL | Uint8Array | Readable | ReadableStream | AsyncIterable<Uint8Array | string>;

/** What a saver writes: a path, a URL, `-` for standard output, or a stream. */
export type TargetLocation = string | URL | Writable | WritableStream;

export interface LocationOptions {
  /** The disk that the path is on, or the name that `registerDisks` gave it. */
  readonly disk?: Disk | string;
  /** Whether the file is gzipped. By default a reader tells from its first bytes, and a saver from `.gz`. */
  readonly gzip?: boolean;
}

export interface SourceFileOptions extends LocationOptions {
  /** The file to read in a zip archive that holds several: its path there, or its name. */
  readonly member?: string;
  /** The most bytes to which a file may unpack. By default 4 GiB for a zip archive's member, and any number for gzip. */
  readonly maxUnpackedSize?: number;
}

export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, name) === 'function';
}

export const isDisk: OptionCheck = is.check('a disk', (value) => hasMethod(value, 'read'));

export const LOCATION_OPTIONS: OptionChecks<LocationOptions> = { disk: is.either(isDisk, is.name), gzip: is.boolean };

export const SOURCE_FILE_OPTIONS: OptionChecks<SourceFileOptions> = {
  ...LOCATION_OPTIONS,
  member: is.name,
  maxUnpackedSize: is.integer(1),
};

/** The options that say how to get at a source's bytes, out of a reader's. */
export function sourceFileOptions({ disk, gzip, member, maxUnpackedSize }: SourceFileOptions): SourceFileOptions {
  return { disk, gzip, member, maxUnpackedSize };
}

const earlyErrors = new WeakMap<object, { error?: unknown }>();

/**
 * Listens for a stream's errors from the moment that a factory is given it. Without a listener, one that comes
 * before the run has reached the stream would end the process.
 */
export function watchErrors(stream: object): { readonly error?: unknown } {
  const known = earlyErrors.get(stream);
  if (known) return known;
  const seen: { error?: unknown } = {};
  earlyErrors.set(stream, seen);
  if (hasMethod(stream, 'on')) {
    (stream as Readable).on('error', (error) => {
      seen.error ??= error;
    });
  }
  return seen;
}

function locationCheck(expected: string, isStream: (value: unknown) => boolean): OptionCheck {
  return is.check(expected, (value) => {
    if (!isStream(value)) return is.name.accepts(value) || value instanceof URL;
    watchErrors(value as object);
    return true;
  });
}

export const isSourceLocation: OptionCheck = locationCheck(
  'a path, a URL, a buffer or a readable stream',
  (value) => ArrayBuffer.isView(value) || hasMethod(value, Symbol.asyncIterator),
);

export const isTargetLocation: OptionCheck = locationCheck(
  'a path, a URL or a writable stream',
  (value) => (hasMethod(value, 'write') && hasMethod(value, 'end')) || hasMethod(value, 'getWriter'),
);
