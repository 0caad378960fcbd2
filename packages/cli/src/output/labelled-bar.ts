import type { Progress } from '@rowpipe/core';
import { progressText } from './progress-bar.ts';
import { printable } from './wording.ts';

const REDRAW_MS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** A line on standard error for each of a project's runs, under its name. A finished one stays. */
export class LabelledBars {
  #latest: { readonly name: string; readonly progress: Progress } | undefined;
  #drawnAt = Number.NEGATIVE_INFINITY;

  update(name: string, progress: Progress): void {
    this.#latest = { name, progress };
    if (performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    this.#draw('');
  }

  /** Leaves the current line as it last was, and starts the next. */
  endLine(): void {
    this.#draw('\n');
    this.#latest = undefined;
    this.#drawnAt = Number.NEGATIVE_INFINITY;
  }

  #draw(end: string): void {
    if (!this.#latest) return;
    const { name, progress } = this.#latest;
    const line = `${printable(name).padEnd(14)} ${progressText(progress, progress.durationMs, end !== '')}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1) + end);
  }
}
