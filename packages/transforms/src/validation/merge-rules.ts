import { matchName, setField } from '@rowpipe/core';
import { NUMERIC_RULES } from './parse-rules.ts';
import type { FieldRules, Rules } from './rule.ts';
import { nameOfRule, splitRules } from './split-rules.ts';

const SIZES = ['min', 'max', 'between', 'size'];

/** The rules of the base that an explicit rule takes the place of. */
function replacedBy(name: string): readonly string[] {
  if (name === 'nullable' || name.startsWith('required')) return ['required', 'nullable', 'sometimes'];
  if (name === 'between' || name === 'size') return SIZES;
  return name === 'date_format' ? ['date', name] : [name];
}

function mergeField(base: FieldRules, explicit: FieldRules): FieldRules {
  const [weak, strong] = [splitRules(base), splitRules(explicit)];
  const [weakNames, names] = [weak.map(nameOfRule), strong.map(nameOfRule)];
  const replaced = names.flatMap(replacedBy).filter(Boolean);
  // `required_if` on a nullable column must still let the other rows be empty.
  const keepsNullable = !names.includes('required');
  const isNumeric = (all: readonly string[]): boolean => all.some((name) => NUMERIC_RULES.includes(name));
  // A limit on the length would turn into one on the value.
  if (isNumeric(names) && !isNumeric(weakNames)) replaced.push(...SIZES);
  return [
    ...weak.filter((_, at) => !replaced.includes(weakNames[at]) || (keepsNullable && weakNames[at] === 'nullable')),
    ...strong,
  ];
}

/** Both sets of rules. An explicit rule replaces its like, and those that contradict it, in the same field. */
export function mergeRules(base: Rules, explicit: Rules): Rules {
  const merged: Record<string, FieldRules> = { ...base };
  for (const [field, rules] of Object.entries(explicit)) {
    const known = matchName(field, Object.keys(base));
    if (known !== undefined) delete merged[known];
    setField(merged, field, known === undefined ? rules : mergeField(base[known], rules));
  }
  return merged;
}
