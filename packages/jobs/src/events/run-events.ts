import { messageOf, type QueryOptions, type Report, type RowpipeError, toRowpipeError } from '@rowpipe/core';
import type { Events, Listeners, RunEvent } from './events.ts';

type Details<Name extends keyof Events> = Omit<Events[Name], keyof RunEvent>;

/** Emits one run's events. Listeners are called one after the other. */
export class RunEvents {
  readonly #run: RunEvent;
  readonly #listeners: readonly Listeners[];

  constructor(run: RunEvent, listeners: readonly Listeners[]) {
    this.#run = run;
    this.#listeners = listeners;
  }

  /** A listener that throws fails the run. */
  async emit<Name extends keyof Events>(name: Name, details: Details<Name>): Promise<void> {
    const event = { ...this.#run, ...details } as Events[Name];
    try {
      for (const listeners of this.#listeners) await listeners[name]?.(event);
    } catch (error) {
      throw toRowpipeError(error, 'STEP_FAILED');
    }
  }

  /** The run options that feed `batch` and `reject`. They are left out where nobody listens. */
  get watching(): Pick<QueryOptions, 'onProgress' | 'onReject'> {
    const heard = (name: keyof Events): boolean => this.#listeners.some((listeners) => listeners[name]);
    return {
      onProgress: heard('batch') ? (progress) => this.emit('batch', { progress }) : undefined,
      onReject: heard('reject') ? (reject) => this.emit('reject', { reject }) : undefined,
    };
  }

  /** Emits the last event. The outcome is final by now, so a listener's error only becomes a notice. */
  async end<R extends Report>(report: R, error?: RowpipeError): Promise<R> {
    try {
      if (!error) await this.emit('completed', { report });
      else if (error.code === 'CANCELLED') await this.emit('stopped', { report });
      else await this.emit('error', { error, report });
      return report;
    } catch (thrown) {
      const notice = {
        message: `a listener failed: ${messageOf(thrown)}`,
        code: 'LISTENER_FAILED',
        count: 1,
        lines: [],
      };
      return { ...report, notices: [...report.notices, notice] };
    }
  }
}
