import type { FieldFormats, Origin, Row } from '@rowpipe/core';
import { readDate, readNumber } from '@rowpipe/text/values';

/** Version 1 of the stored formats kept, as `witnesses`, the first row in which each field showed its format. */
export interface SampleRow {
  readonly field: string;
  readonly row: Row;
  readonly origin?: Origin;
}

const SAMPLES = { '.': '0.5', ',': '0,5', dmy: '31/01/2000', mdy: '01/31/2000' } as const;

/** The formats that texts show, each of which can be read in only one way. */
export function formatsOfSamples(samples: readonly SampleRow[]): FieldFormats {
  const entries = samples.flatMap(({ field, row }) => {
    const text = String(row[field]);
    const format =
      (['dmy', 'mdy'] as const).find((order) => readDate(text, order) !== undefined) ??
      (['.', ','] as const).find((mark) => readNumber(text, mark) !== undefined);
    return format ? [[field, { format }] as const] : [];
  });
  return Object.fromEntries(entries);
}

/** The reverse, for a process of version 1. */
export function samplesOfFormats(formats: FieldFormats): SampleRow[] {
  const shown = Object.entries(formats).filter(([, { assumed }]) => !assumed);
  const row = Object.fromEntries(shown.map(([field, { format }]) => [field, SAMPLES[format]]));
  return shown.map(([field]) => ({ field, row, origin: { record: 0, line: undefined, source: undefined, raw: row } }));
}
