import type { Encoder, Style } from './encoder.ts';

/** Writes any dialect with csv-stringify. */
export async function libraryEncoder(style: Style): Promise<Encoder> {
  const { stringify } = await import('csv-stringify/sync');
  const { delimiter, quote, nullToken, quoteAll, textOf } = style;
  const also = [...`${style.alsoQuoted}\ufeff`];
  const needsQuotes = (text: string): boolean =>
    quoteAll || text === nullToken || also.some((character) => text.includes(character));
  const cast = {
    object: ({ text }: { text?: string | null }) => {
      if (text === null || text === undefined) return nullToken;
      // csv-stringify quotes an empty cell only if the field itself was empty text.
      if (text === '') return { value: '', quoted_empty: true };
      return needsQuotes(text) ? { value: text, quoted: true } : text;
    },
  };
  const options = { delimiter, quote, escape: style.escape, record_delimiter: style.lineEnd, cast };
  return (rows) =>
    stringify(
      rows.map((cells) => cells.map((cell) => ({ text: cell === null ? null : textOf(cell) }))),
      { ...options, quoted_match: /[\r\n]/ },
    );
}
