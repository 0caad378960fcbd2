import type { Writable } from 'node:stream';
import type { Loader } from './connection.ts';
import type { SqlColumn } from './dialect.ts';
import { TabText } from './tab-text.ts';

interface TextForm {
  readonly columns: readonly SqlColumn[];
  readonly hexPrefix: string;
  /** The most bytes in one write. */
  readonly pieceBytes: number;
}

/** What an encoder has learnt of its columns serves their next load too. */
const encoders = new WeakMap<readonly SqlColumn[], TabText>();

/** A loader that writes tab-separated text to a driver's stream. `outcome` settles when the server has answered. */
export function streamLoader(
  stream: Writable,
  outcome: Promise<number>,
  { columns, hexPrefix, pieceBytes }: TextForm,
): Loader {
  const encoder = encoders.get(columns) ?? new TabText(columns.length, hexPrefix);
  encoders.set(columns, encoder);
  let answered = false;
  let wake = (): void => {};
  const answer = (): void => {
    answered = true;
    wake();
  };
  outcome.then(answer, answer);
  stream.on('drain', () => wake());
  return {
    async write(rows) {
      const text = encoder.encode(rows);
      for (let start = 0; start < text.length && !answered; start += pieceBytes) {
        if (stream.write(text.subarray(start, start + pieceBytes))) continue;
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    },
    end() {
      if (!answered) stream.end();
      return outcome;
    },
  };
}
