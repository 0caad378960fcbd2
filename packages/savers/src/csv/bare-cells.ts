import { type Problem, toText } from '@rowpipe/core';
import type { Encoder, Style } from './encoder.ts';

/** Writes a dialect that has no quote. Its cells have passed `bareProblem`. */
export const bareEncoder =
  ({ delimiter, lineEnd, nullToken, textOf }: Style): Encoder =>
  (rows) =>
    rows
      .map((cells) => cells.map((cell) => (cell === null ? nullToken : textOf(cell))).join(delimiter) + lineEnd)
      .join('');

/** Why a cell cannot be written without quotes, if it cannot. */
export function bareProblem({ delimiter, nullToken }: Style, cell: unknown): Problem | undefined {
  const text = toText(cell);
  const breaks = `${text}${delimiter}`.indexOf(delimiter) < text.length || /[\r\n]/.test(text);
  if (!breaks && text !== '' && text !== nullToken) return undefined;
  return { reason: 'cannot be written without quotes', reasonCode: 'WOULD_BE_MISREAD', facts: { option: 'quote' } };
}

/** For a rejects file, whose `_error` may hold anything. */
export const mendBare = ({ delimiter }: Style, text: string): string =>
  text
    .replaceAll(delimiter, delimiter.includes(' ') ? '_' : ' ')
    .replace(/[\r\n]/g, delimiter.includes(' ') ? '_' : ' ');
