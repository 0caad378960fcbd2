import {
  checkOptions,
  is,
  messageOf,
  noticeOf,
  type OptionChecks,
  type Progress,
  type QueryOptions,
  type Reject,
  type Report,
  type RowpipeError,
  toRowpipeError,
} from '@rowpipe/core';

/** What every event has. */
export interface RunEvent {
  /** The importer or exporter. */
  readonly name: string;
  readonly direction: 'import' | 'export';
  /** Cancels this run and those that would follow it, as a signal does. */
  stop(): void;
}

/** The events of an import or export, in the order in which they come. A run ends with one of the last three. */
export interface Events {
  /** The run is next, and no work has been done for it yet. */
  readonly starting: RunEvent;
  /** Its definition fits the database, and its source and target are about to be opened. */
  readonly preparing: RunEvent;
  /** A batch has gone to the target. */
  readonly batch: RunEvent & { readonly progress: Progress };
  readonly reject: RunEvent & { readonly reject: Reject };
  /** It has failed, or was undone with a run that failed. */
  readonly error: RunEvent & { readonly error: RowpipeError; readonly report: Report };
  /** It was cancelled, or was undone with a run that was. */
  readonly stopped: RunEvent & { readonly report: Report };
  /** Its work is committed. */
  readonly completed: RunEvent & { readonly report: Report };
}

/** Listeners by event. The run waits for each. */
export type Listeners = { readonly [Name in keyof Events]?: (event: Events[Name]) => unknown };

const LISTENERS: OptionChecks<Listeners> = {
  starting: is.function,
  preparing: is.function,
  batch: is.function,
  reject: is.function,
  error: is.function,
  stopped: is.function,
  completed: is.function,
};

export function checkListeners(owner: string, listeners: Listeners = {}): Listeners {
  checkOptions(`${owner}, on`, listeners, LISTENERS);
  return listeners;
}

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
      const notice = noticeOf('LISTENER_FAILED', `a listener failed: ${messageOf(thrown)}`);
      return { ...report, notices: [...report.notices, notice] };
    }
  }
}
