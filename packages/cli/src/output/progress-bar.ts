import type { Progress } from '@rowpipe/core';
import type { SingleBar } from 'cli-progress';
import { counted, digits, duration, printable } from './wording.ts';

/** A shorter run shows no bar, and does not load one. */
const QUIET_MS = 250;
const BAR_WIDTH = 20;

/** Rows, rate and, where the source's size is known, a bar and the time left. */
export function progressText({ read, rejected, fraction, table }: Progress, elapsedMs: number, ended = false): string {
  const rate = `${digits((read * 1000) / Math.max(1, elapsedMs))} rows/s`;
  const counts = [counted(read, 'row'), rate, ...(rejected > 0 ? [`${digits(rejected)} rejected`] : [])];
  if (table) counts.unshift(`${printable(table.name)}: ${digits(table.read)}, in all`);
  if (!fraction) return [...counts, duration(elapsedMs)].join('  ');
  const bar = '█'.repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const left = Math.ceil((elapsedMs * (1 - fraction)) / fraction / 1000);
  const time = fraction < 1 ? `${left < 10 ? `${left} s` : duration(left * 1000)} left` : 'finishing';
  return [`${bar} ${Math.floor(fraction * 100)}%`, ...counts, ...(ended && fraction >= 1 ? [] : [time])].join('  ');
}

/** A line on standard error that follows a run, and is gone when it ends. */
export class ProgressBar {
  #bar: SingleBar | undefined;
  #latest: Progress | undefined;
  #started = 0;

  readonly update = async (progress: Progress): Promise<void> => {
    this.#latest = progress;
    this.#started = performance.now() - progress.durationMs;
    if (this.#bar) return this.#bar.update(0);
    if (progress.durationMs < QUIET_MS) return;
    const { SingleBar } = (await import('cli-progress')).default;
    const format = (): string => progressText(this.#latest ?? progress, performance.now() - this.#started);
    this.#bar = new SingleBar({ stream: process.stderr, format, clearOnComplete: true, linewrap: true, fps: 10 });
    this.#bar.start(1, 0);
  };

  stop(): void {
    this.#bar?.stop();
  }
}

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
