import {
  from,
  isPlainObject,
  REJECT_FIELDS,
  type ReadBatch,
  type Reader,
  type Row,
  RowpipeError,
  type RunContext,
  type Shape,
} from '@rowpipe/core';
import type { PreviewRow } from '../api/views.ts';
import { cellText } from '../fields/cell-text.ts';
import type { Call } from '../handler/call.ts';
import { fileReader } from './file-reader.ts';
import type { Survey, Upload, UploadColumn } from './upload.ts';

/** Without a header, as in JSON, the columns are found in the rows. */
const ROWS_WITHOUT_HEADER = 5000;
const [ROWS_WITH_HEADER, MOST_SAMPLES, LONGEST_SAMPLE] = [200, 8, 100];
const [MOST_COLUMNS, DEEPEST] = [1000, 4];
const [PREVIEW_ROWS, PREVIEW_COLUMNS] = [20, 12];

function sampleOf(value: unknown): string | null {
  const text = cellText(value);
  return text && text.length > LONGEST_SAMPLE ? `${text.slice(0, LONGEST_SAMPLE).toWellFormed()}…` : text;
}

/** Shows `take` each batch, malformed rows included, until it gives false. */
async function readUntil(
  reader: Reader,
  take: (batch: ReadBatch, shape: Shape) => boolean,
): Promise<{ shape: Shape; sheet?: string }> {
  const found: { shape: Shape; sheet?: string } = { shape: {} };
  const watched: Reader = {
    async *read(context) {
      const describe = (shape: Shape): void => {
        found.shape = shape;
      };
      const notice: RunContext['notice'] = (_message, _line, about) => {
        if (about?.code === 'SHEET_CHOSEN') found.sheet = String(about.facts?.sheet);
      };
      for await (const batch of reader.read({ ...context, describe, notice })) {
        if (!take(batch, found.shape)) return;
        yield { rows: [{}] };
      }
    },
  };
  await from(watched).count({ batchSize: ROWS_WITH_HEADER });
  return found;
}

class Columns {
  readonly found = new Map<string, UploadColumn & { samples: string[] }>();

  add(path: readonly string[], value: unknown): void {
    const name = path.join('.');
    if (!this.found.has(name) && this.found.size >= MOST_COLUMNS) return;
    const column = this.found.get(name) ?? { name, samples: [], path: path.length > 1 ? path : undefined };
    this.found.set(name, column);
    const sample = column.samples.length < MOST_SAMPLES ? sampleOf(value) : null;
    if (sample && !column.samples.includes(sample)) column.samples.push(sample);
    if (isPlainObject(value) && path.length < DEEPEST) this.addRow(value, path);
  }

  addRow(row: Row, path: readonly string[] = []): void {
    for (const [name, value] of Object.entries(row)) this.add([...path, name], value);
  }
}

async function readColumns(reader: Reader): Promise<{ columns: UploadColumn[]; firstLine?: number; sheet?: string }> {
  const columns = new Columns();
  let count = 0;
  let firstLine: number | undefined;
  const { shape, sheet } = await readUntil(reader, ({ rows, lines }, { columns: declared }) => {
    const wanted = declared ? ROWS_WITH_HEADER : ROWS_WITHOUT_HEADER;
    firstLine ??= lines?.[0];
    for (const row of rows.slice(0, wanted - count)) if (isPlainObject(row)) columns.addRow(row);
    count += rows.length;
    return count < wanted;
  });
  if (count === 0) return { columns: [], sheet };
  // A row's keys put headings such as `2024` first, so the order is the header's.
  const declared = shape.columns?.map(({ name }) => columns.found.get(name) ?? { name, samples: [] }) ?? [];
  const all = [...new Set([...declared, ...columns.found.values()])];
  const isRejectsFile = REJECT_FIELDS.every((name) => columns.found.has(name));
  return { columns: all.filter(({ name }) => !(isRejectsFile && REJECT_FIELDS.includes(name))), firstLine, sheet };
}

/** The first rows without a header, so that titles are among them. None for a format that has no header. */
async function readPreview(call: Call, path: string, sheet: string | undefined): Promise<PreviewRow[]> {
  const columns = Array.from({ length: PREVIEW_COLUMNS }, (_, at) => `c${at}`);
  const preview: PreviewRow[] = [];
  const reader = fileReader(call, path, { sheet }, { header: false, headerOffset: 0, columns });
  await readUntil(reader, ({ rows, lines = [] }) => {
    for (const [at, line] of lines.slice(0, PREVIEW_ROWS - preview.length).entries()) {
      preview.push({ line, cells: columns.map((name) => sampleOf(rows[at][name])) });
    }
    return preview.length < PREVIEW_ROWS;
  }).catch(rethrowUnlessOfFile);
  const width = Math.max(0, ...preview.map(({ cells }) => cells.findLastIndex((cell) => cell !== null) + 1));
  return preview.map(({ line, cells }) => ({ line, cells: cells.slice(0, width) }));
}

const OF_FILE = [
  'MALFORMED_INPUT',
  'AMBIGUOUS_INPUT',
  'LIMIT_EXCEEDED',
  'COLUMN_MISMATCH',
  'NOT_FOUND',
  'INVALID_OPTION',
];

export function rethrowUnlessOfFile(error: unknown): void {
  if (!(error instanceof RowpipeError && OF_FILE.includes(error.code))) throw error;
}

/** Reads the start of a file. If it cannot, the survey has the error, and perhaps a preview to choose a header from. */
export async function surveyFile(call: Call, path: string, reading: Upload['reading']): Promise<Survey> {
  try {
    const { columns, firstLine = 0, sheet = reading.sheet } = await readColumns(fileReader(call, path, reading));
    const preview = await readPreview(call, path, sheet);
    const headerRow = reading.headerRow ?? preview.findLast(({ line }) => line < firstLine)?.line;
    return { columns, sheet, headerRow, preview, error: columns.length === 0 ? { code: 'EMPTY_FILE' } : undefined };
  } catch (error) {
    rethrowUnlessOfFile(error);
    const preview = await readPreview(call, path, reading.sheet);
    return { columns: [], ...reading, preview, error: call.service.errorView(error) };
  }
}
