import type { Batch } from '../contracts/batch.ts';
import type { Saver } from '../contracts/saver.ts';
import type { Shape } from '../contracts/shape.ts';
import { Run, type RunPlan } from '../run/run.ts';
import { linked, untilAborted } from '../run/waiting.ts';

/** Runs a pipeline at the pace of whoever iterates. Leaving the loop cancels the run and waits for its end. */
export async function* pullBatches<T>(
  plan: Omit<RunPlan, 'saver'>,
  onShape?: (shape: Shape) => void,
): AsyncGenerator<Batch<T>> {
  const stop = linked(plan.options.signal);

  let offer: { batch: Batch<T>; taken: () => void } | undefined;
  let ended = false;
  let wake = (): void => {};
  const saver: Saver<T> = {
    open: (context) => {
      onShape?.(context.shape);
      return {
        save: (batch) => {
          const taken = new Promise<void>((resolve) => {
            offer = { batch, taken: resolve };
          });
          wake();
          return untilAborted(taken, context.signal);
        },
      };
    },
  };
  const options = { ...plan.options, signal: stop.signal };
  const run = new Run({ ...plan, saver, options, keepRejectFields: true }).execute();
  const end = run
    .catch(() => {})
    .then(() => {
      ended = true;
      wake();
    });

  try {
    while (!ended) {
      if (offer) {
        const { batch, taken } = offer;
        offer = undefined;
        yield batch;
        taken();
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
    await run;
  } finally {
    stop.abort();
    await end;
  }
}
