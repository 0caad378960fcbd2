import type { NoticeDetails } from '../contracts/run-context.ts';
import { redact } from '../errors/redact.ts';
import { detach } from '../values/fields.ts';
import type { Notice } from './report.ts';

const MOST_MESSAGES = 100;
const MOST_LINES = 20;

type Counted = Notice & { count: number; lines: number[] };

/** A run's notices, in bounded memory. */
export class Notices {
  readonly #notices = new Map<string, Counted>();

  add(message: string, line?: number, about?: NoticeDetails): void {
    const notice = this.#noticeOf(message, about);
    notice.count++;
    if (line !== undefined && notice.lines.length < MOST_LINES && notice.lines.at(-1) !== line) notice.lines.push(line);
  }

  /** Adds a notice from the report of another run. */
  merge({ message, count, lines, ...about }: Notice): void {
    const notice = this.#noticeOf(message, about);
    notice.count += count;
    notice.lines.push(...lines.slice(0, MOST_LINES - notice.lines.length));
  }

  #noticeOf(message: string, about: Partial<NoticeDetails> | undefined): Counted {
    const key = this.#notices.has(message) || this.#notices.size < MOST_MESSAGES ? message : 'further notices';
    let notice = this.#notices.get(key);
    if (!notice) {
      const details = key === message ? about : { code: 'FURTHER_NOTICES' };
      notice = { message: redact(detach(key)), ...details, count: 0, lines: [] };
      this.#notices.set(detach(key), notice);
    }
    return notice;
  }

  list(): Notice[] {
    return [...this.#notices.values()];
  }
}
