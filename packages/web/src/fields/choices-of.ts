import { foldName, from, nearestName, type Row, toText } from '@rowpipe/core';
import { conditionsOf, tableReader } from '@rowpipe/readers/database';
import { type Call, databaseOf, definitionOf } from '../handler/call.ts';
import type { Field } from './field.ts';

/** How many rows of a related table are searched. */
const MOST_SEARCHED = 20_000;

/** The values that a field takes: those of its rule or enum, or the scope's rows of its related table. */
export async function choicesOf(
  call: Call,
  { hasChoices, allowed, related }: Field,
  most = MOST_SEARCHED,
): Promise<string[]> {
  if (!hasChoices) return [];
  if (allowed || !related) return [...(allowed ?? [])];
  const { table, match } = related;
  const entry = definitionOf(call).entries[related.entry];
  const where = entry.kind === 'relate' || entry.kind === 'relateMany' ? (entry.options.where as Row) : undefined;
  const reader = tableReader(await databaseOf(call), table, { columns: [match], conditions: conditionsOf(where) });
  const values = await from(reader).slice(0, most).column(match).toArray();
  return [...new Set(values.map(toText))].sort(new Intl.Collator().compare);
}

/** The choices that contain `search`. The one that is nearest to the bad value `near` comes first. */
export function rankChoices(
  choices: readonly string[],
  search: string,
  near: string,
): { choices: string[]; nearest?: string } {
  const wanted = search && foldName(search);
  const found = choices.filter((choice) => foldName(choice).includes(wanted));
  // Measuring the distance to each of thousands would hold up other requests.
  const initial = foldName(near).slice(0, 2);
  const likely =
    found.length > 1000 ? found.filter((choice) => foldName(choice).startsWith(initial)).slice(0, 1000) : found;
  const nearest = near ? nearestName(near, likely) : undefined;
  return { choices: nearest ? [nearest, ...found.filter((choice) => choice !== nearest)] : found, nearest };
}
