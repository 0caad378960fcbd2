import { type RowEncoder, type SqlColumn, TabText } from '../sql/index.ts';

/** A set takes only its labels, a year only four digits, and bits may look like a number. */
const isOrdinary = ({ declared }: SqlColumn): boolean => !/^(set|year|bit)/.test(declared);

/** Rows as the text that LOAD DATA reads. */
export function rowEncoder(columns: readonly SqlColumn[]): RowEncoder {
  return new TabText(columns, { hexPrefix: '', isOrdinary });
}
