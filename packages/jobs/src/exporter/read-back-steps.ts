import { isScalar, listOf, type Problem, type Row, type Transformer, toText } from '@rowpipe/core';
import { validate } from '@rowpipe/transforms/validation';
import type { FormatOptions } from '../formats/index.ts';

/** Rejects the rows that a reader with these options would change or pass over, where no quotes can prevent that. */
export function readBackSteps(format: string, reading: FormatOptions): Transformer[] {
  const { comment, trim, quote, endAt } = reading;
  const isBare = quote === false || !['csv', 'tsv'].includes(format);
  const tokens = isBare ? listOf(reading.nullTokens) : [];
  const optionAgainst = (text: string, isFirst: boolean): string | undefined => {
    if (isFirst && typeof endAt === 'string' && endAt !== '' && foldText(text).startsWith(foldText(endAt)))
      return 'endAt';
    if (tokens.includes(text)) return 'nullTokens';
    if (isBare && isFirst && typeof comment === 'string' && text.startsWith(comment)) return 'comment';
    return isBare && trim === true && text !== text.trim() ? 'trim' : undefined;
  };
  if (!endAt && tokens.length === 0 && !(isBare && (comment || trim))) return [];
  const check = (row: Row): Problem[] =>
    Object.entries(row)
      .filter(([, value]) => value !== null && value !== undefined && isScalar(value))
      .flatMap(([field, value], at) => {
        const option = optionAgainst(toText(value), at === 0);
        const reason = `would not be read back, because of the option ${option}`;
        return option ? { field, value, reason, reasonCode: 'WOULD_BE_MISREAD', facts: { option } } : [];
      });
  return [validate<Row>(check)];
}

const foldText = (text: string): string => text.trim().toLowerCase();
