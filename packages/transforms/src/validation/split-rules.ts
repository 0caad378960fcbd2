import type { FieldRules } from './rule.ts';

export type RuleItem = Exclude<FieldRules, string>[number];

const PARAMETER = /\s*"((?:[^"]|"")*)"\s*(?=,|$)|[^,]*/y;

/** A field's rules, one to an item. */
export function splitRules(rules: FieldRules): readonly RuleItem[] {
  return (typeof rules === 'string' ? rules.split('|') : rules).filter(
    (item) => typeof item !== 'string' || item.trim() !== '',
  );
}

export function nameOfRule(item: RuleItem): string {
  if (typeof item === 'string') return item.split(':', 1)[0].trim();
  return item instanceof RegExp ? 'regex' : '';
}

/** What follows the colon, divided at commas that are not in double quotes. A pattern is never divided. */
export function parametersOfRule(item: string): string[] {
  const colon = item.indexOf(':');
  const text = colon < 0 ? '' : item.slice(colon + 1).trim();
  if (text === '') return [];
  if (/^(?:not_)?regex$/.test(nameOfRule(item))) return [text];
  const parameters: string[] = [];
  for (let at = 0; at <= text.length; at = PARAMETER.lastIndex + 1) {
    PARAMETER.lastIndex = at;
    const [bare, quoted] = PARAMETER.exec(text) as RegExpExecArray;
    parameters.push(quoted?.replaceAll('""', '"') ?? bare.trim());
  }
  return parameters;
}
