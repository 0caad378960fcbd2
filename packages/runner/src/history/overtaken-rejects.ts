import { isScalar, listOf, problemsOf, type Reject, toText } from '@rowpipe/core';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import { isEmpty, SourceFinder } from '@rowpipe/transforms/paths';
import { ownKeyReader } from '@rowpipe/transforms/relations';
import { keyMaker } from '@rowpipe/transforms/validation';

type SettledRow = Pick<Reject, 'origin' | 'row'>;
type KeyOf = (row: SettledRow) => readonly string[] | undefined;

/** The key as the saver gets it, after every hook, function and converter. */
function savedKey({ saverOptions, described }: CompiledImport): KeyOf {
  const columns = listOf(saverOptions.key ?? described?.primaryKey);
  const texts = columns.map((name) => keyMaker(described?.columns.find((column) => column.name === name)));
  const read = ownKeyReader(columns);
  return ({ row }) => (columns.length > 0 ? read(Object(row))?.map((value, at) => texts[at](value)) : undefined);
}

/** The key as the source writes it, for a reject that did not get far enough to have the other. */
function sourceKey({ keySources }: CompiledImport): KeyOf {
  const finder = new SourceFinder({}, keySources?.flat() ?? []);
  const sources = keySources?.map((aliases) => finder.findFirst(aliases));
  return ({ origin }) => {
    try {
      const values = sources?.map(({ read }) => read(Object(origin.raw)));
      return values?.some((value) => isEmpty(value) || !isScalar(value)) ? undefined : values?.map(toText);
    } catch (error) {
      if (!problemsOf(error)) throw error;
      return undefined;
    }
  };
}

/** Finds the rejects after which a row with the same key was saved. A retry must not put them over that row. */
export class OvertakenRejects {
  /** Their record numbers. */
  readonly records: number[] = [];
  /** For each way to read a key: the records of the other rejects, by their key. */
  readonly #ways: readonly { readonly keyOf: KeyOf; readonly open: Map<string, number[]> }[];
  /** How many rejects of a record are not overtaken. A source row that was split is retried as long as it has one. */
  readonly #left = new Map<number, number>();

  /** Gives nothing where a row cannot replace an earlier one. */
  static of(compiled: CompiledImport): OvertakenRejects | undefined {
    const { onDuplicate, compareTimestamp, updateOnly, mode } = compiled.saverOptions;
    const updates = onDuplicate
      ? onDuplicate === 'update'
      : !compareTimestamp && (updateOnly || mode === 'update' || mode === 'sync');
    return updates ? new OvertakenRejects(compiled) : undefined;
  }

  private constructor(compiled: CompiledImport) {
    this.#ways = [savedKey(compiled), sourceKey(compiled)].map((keyOf) => ({ keyOf, open: new Map() }));
  }

  add(saved: readonly SettledRow[], rejects: readonly SettledRow[]): void {
    for (const reject of rejects) {
      const { record } = reject.origin;
      this.#left.set(record, (this.#left.get(record) ?? 0) + 1);
      const way = this.#ways.find(({ keyOf }) => keyOf(reject));
      const key = JSON.stringify(way?.keyOf(reject));
      if (!way?.open.get(key)?.push(record)) way?.open.set(key, [record]);
    }
    for (const { keyOf, open } of this.#ways) {
      for (const row of open.size > 0 ? saved : []) {
        const key = JSON.stringify(keyOf(row));
        const records = open.get(key);
        if (!records) continue;
        for (const record of records) if (record < row.origin.record) this.#overtake(record);
        open.set(
          key,
          records.filter((record) => record >= row.origin.record),
        );
      }
    }
  }

  #overtake(record: number): void {
    const left = (this.#left.get(record) as number) - 1;
    this.#left.set(record, left);
    if (left === 0) this.records.push(record);
  }
}
