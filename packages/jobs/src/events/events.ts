import {
  checkOptions,
  is,
  type OptionChecks,
  type Progress,
  type Reject,
  type Report,
  type RowpipeError,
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
