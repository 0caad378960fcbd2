import type { Writable } from 'node:stream';
import type { Loader } from './connection.ts';
import { tabText } from './tab-text.ts';

interface TextForm {
  readonly width: number;
  readonly hexPrefix: string;
  /** The most bytes in one write. */
  readonly pieceBytes: number;
}

/** A loader that writes tab-separated text to a driver's stream. `outcome` settles when the server has answered. */
export function streamLoader(
  stream: Writable,
  outcome: Promise<number>,
  { width, hexPrefix, pieceBytes }: TextForm,
): Loader {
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
      const text = tabText(rows, width, hexPrefix);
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
