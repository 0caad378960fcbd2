import { join } from 'node:path';
import { foldName } from '@rowpipe/core';
import { type Call, digestOf } from '../handler/call.ts';
import { readStored, replaceStored } from '../uploads/stored-json.ts';

const [MOST_HEADINGS, MOST_LAYOUTS] = [1000, 20];

type Pairs = readonly (readonly [heading: string, field: string])[];

/** The matches that a scope has confirmed for an importer, the newest first. A stored format. */
export interface MatchMemory {
  /** By folded heading. */
  readonly headings: Pairs;
  /** By the digest of all of a file's headings. */
  readonly layouts: readonly (readonly [string, Pairs])[];
}

const fileOf = ({ folder, name }: Call): string => join(folder, `matches-${digestOf(name)}.json`);

export const layoutOf = (headings: readonly string[]): string => digestOf(headings);

export async function recallMatches(call: Call): Promise<MatchMemory> {
  return (await readStored<MatchMemory>(fileOf(call))) ?? { headings: [], layouts: [] };
}

export async function rememberMatches(call: Call, all: readonly string[], matches: Pairs): Promise<void> {
  const known = await recallMatches(call);
  const layout = layoutOf(all);
  const seen = new Set(all.map(foldName));
  // A reader calls a column without a heading `column_3`, which means something else in the next file.
  const named = matches.filter(([heading]) => !/^column_\d+$/.test(heading));
  await replaceStored<MatchMemory>(fileOf(call), {
    headings: [
      ...named.map(([heading, field]) => [foldName(heading), field] as const),
      ...known.headings.filter(([heading]) => !seen.has(heading)),
    ].slice(0, MOST_HEADINGS),
    layouts: [
      ...(named.length === matches.length ? [[layout, matches] as const] : []),
      ...known.layouts.filter(([other]) => other !== layout),
    ].slice(0, MOST_LAYOUTS),
  });
}
