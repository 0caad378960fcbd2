import type { NoticeDetails } from '../contracts/run-context.ts';
import { redact } from '../errors/redact.ts';
import { detach } from '../values/fields.ts';
import type { Notice } from './report.ts';

const MOST_MESSAGES = 100;
const MOST_LINES = 20;

/** A run's notices, in bounded memory. */
export class Notices {
  readonly #notices = new Map<string, Notice & { count: number; lines: number[] }>();

  add(message: string, line?: number, about?: NoticeDetails): void {
    const key = this.#notices.has(message) || this.#notices.size < MOST_MESSAGES ? message : 'further notices';
    let notice = this.#notices.get(key);
    if (!notice) {
      const details = key === message ? about : { code: 'FURTHER_NOTICES' };
      notice = { message: redact(detach(key)), ...details, count: 0, lines: [] };
      this.#notices.set(detach(key), notice);
    }
    notice.count++;
    if (line !== undefined && notice.lines.length < MOST_LINES && notice.lines.at(-1) !== line) notice.lines.push(line);
  }

  list(): Notice[] {
    return [...this.#notices.values()];
  }
}
