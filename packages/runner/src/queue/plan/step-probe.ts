import type { Resource, RunContext, Step, StepContext, Transformer } from '@rowpipe/core';
import { withMembers } from '@rowpipe/core';
import { type Database, type Session, storeOf, unscoped } from '@rowpipe/databases/contracts';

type AnyStep = Step<unknown, unknown>;

interface Traits {
  readonly step: AnyStep;
  readonly usesTarget: boolean;
  readonly readsOwnTable: boolean;
}

/** The key under which a run keeps its session on a database. */
export async function keyOfSession(database: Database, context: RunContext): Promise<unknown> {
  return storeOf(unscoped(database), 'queue').session({ ...context, resource: async (key) => key as never });
}

/** Opens steps apart from any run, to see their shapes and which tables they use. */
export class StepProbe {
  readonly #database: Database;
  readonly #table: string;
  readonly #context: StepContext;
  readonly #resources = new Map<unknown, Promise<Resource>>();

  constructor(database: Database, table: string, context: StepContext) {
    this.#database = database;
    this.#table = table;
    this.#context = context;
  }

  async traitsOf(transformer: Transformer<unknown, unknown>, shape: StepContext['shape']): Promise<Traits> {
    const target = await keyOfSession(this.#database, this.#context);
    const traits = { usesTarget: false, readsOwnTable: false };
    const resource = async <R extends Resource>(
      key: unknown,
      open: (run: RunContext) => R | Promise<R>,
    ): Promise<R> => {
      if (!this.#resources.has(key)) this.#resources.set(key, Promise.resolve(open(this.#context)));
      const found = (await this.#resources.get(key)) as R;
      if (key !== target) return found;
      traits.usesTarget = true;
      const session = found as Resource as Session;
      const describe: Session['describe'] = async (name) => {
        const table = await session.describe(name);
        traits.readsOwnTable ||= table?.name === (await session.describe(this.#table))?.name;
        return table;
      };
      return withMembers(session, { describe }) as Resource as R;
    };
    const step = await transformer.open({ ...this.#context, shape, resource, notice: () => {} });
    await step.close?.();
    return { step, ...traits };
  }

  async close(): Promise<void> {
    for (const resource of [...this.#resources.values()].reverse()) {
      await resource.then((one) => one.close()).catch(() => {});
    }
  }
}
