import { isScalar, type Origin, problemsOf, type Reject, toText } from '@rowpipe/core';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import { isEmpty, type Source, SourceFinder } from '@rowpipe/transforms/paths';

/** Finds the rejects after which a row with the same key was saved. A retry must not put them over that row. */
export class OvertakenRejects {
  /** Their record numbers. */
  readonly records: number[] = [];
  readonly #sources: readonly Source[];
  /** The records of the other rejects, by their key as the source has it. */
  readonly #open = new Map<string, number[]>();

  /** Gives nothing where a row cannot replace an earlier one. */
  static of({ keySources, mode, saverOptions }: CompiledImport): OvertakenRejects | undefined {
    const { onDuplicate, compareTimestamp, updateOnly } = saverOptions;
    const updates = onDuplicate
      ? onDuplicate === 'update'
      : !compareTimestamp && (updateOnly || mode === 'update' || mode === 'sync');
    return updates && keySources ? new OvertakenRejects(keySources) : undefined;
  }

  private constructor(names: NonNullable<CompiledImport['keySources']>) {
    const finder = new SourceFinder({}, names.flat());
    this.#sources = names.map((aliases) => finder.findFirst(aliases));
  }

  #keyOf({ raw }: Origin): string | undefined {
    try {
      const values = this.#sources.map(({ read }) => read(Object(raw)));
      return values.some((value) => isEmpty(value) || !isScalar(value))
        ? undefined
        : JSON.stringify(values.map(toText));
    } catch (error) {
      if (!problemsOf(error)) throw error;
      return undefined;
    }
  }

  add(saved: readonly Origin[], rejects: readonly Reject[]): void {
    for (const { origin } of rejects) {
      const key = this.#keyOf(origin);
      if (key === undefined) continue;
      if (!this.#open.has(key)) this.#open.set(key, []);
      this.#open.get(key)?.push(origin.record);
    }
    for (const origin of this.#open.size > 0 ? saved : []) {
      const key = this.#keyOf(origin);
      const records = key === undefined ? undefined : this.#open.get(key);
      if (!records) continue;
      for (const record of records) if (record < origin.record) this.records.push(record);
      this.#open.set(
        key as string,
        records.filter((record) => record >= origin.record),
      );
    }
  }
}
