import {
  addCounts,
  type Counts,
  type ErrorCode,
  type Facts,
  type FieldFormats,
  type Notice,
  noCounts,
  type Report,
  type Shape,
} from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import type { FormatOptions } from '@rowpipe/jobs/formats';
import type { SaveMode } from '@rowpipe/savers/table';
import { formatsOfSamples, type SampleRow } from '../resume/index.ts';
import type { ProcessMark } from './process-mark.ts';

/** What one importer or exporter did in a run. */
export interface RecordedPart extends Readonly<Counts> {
  readonly name: string;
  /** The file, table or address that it read. */
  readonly source?: string;
  readonly notices: readonly Notice[];
}

/** A command as the history has it. The counts are the sums over its parts. */
export interface RecordedRun extends Readonly<Counts> {
  readonly id: number;
  readonly kind: 'import' | 'export' | 'retry';
  /** The importers or exporters that were asked for. */
  readonly name: string;
  /** `interrupted`: its process died. The counts are the last that it stored, and may include uncommitted rows. */
  readonly status: Report['status'] | 'running' | 'interrupted';
  readonly dryRun: boolean;
  /** What it was confined to, if anything. */
  readonly scope?: Scope;
  /** In ISO 8601, in UTC. */
  readonly startedAt: string;
  readonly durationMs: number;
  /** For a retry: the import whose rejects it ran. */
  readonly retryOf?: number;
  readonly error?: { readonly code: ErrorCode | undefined; readonly message: string; readonly facts?: Facts };
  /** In the order in which they ran, dependencies first. */
  readonly parts: readonly RecordedPart[];
}

/** A stored format. */
export interface StoredPart {
  readonly name: string;
  /** An importer's, as the run had it. */
  readonly mode?: SaveMode;
  readonly counts: Counts;
  readonly notices: readonly Notice[];
  readonly shape: Omit<Shape, 'attachments'>;
  readonly rejectPages: number;
  /** The records of the rejects after which a row with the same key was saved. */
  readonly overtaken?: readonly number[];
  /** The reader's options that a file of its rejects must be written for. */
  readonly reading?: FormatOptions;
  /** What its saver inferred, by which a retry reads the rejects. */
  readonly fieldFormats?: FieldFormats;
}

/** A part that version 1 stored has sample rows in place of its formats. */
export function upgradePart({ witnesses, ...part }: StoredPart & { witnesses?: readonly SampleRow[] }): StoredPart {
  return witnesses ? { ...part, fieldFormats: formatsOfSamples(witnesses) } : part;
}

/** A stored format. */
export interface StoredRun extends Omit<RecordedRun, keyof Counts | 'parts'> {
  readonly process: ProcessMark;
  /** When its process last wrote it, in milliseconds since 1970. */
  readonly seenAt: number;
  readonly parts: readonly StoredPart[];
}

export function recordedRun({ process: _process, seenAt: _seenAt, parts, ...run }: StoredRun): RecordedRun {
  return {
    ...run,
    ...parts.map(({ counts }) => counts).reduce(addCounts, noCounts()),
    parts: parts.map(({ name, shape, counts, notices }) => ({ name, source: shape.source, ...counts, notices })),
  };
}
