import { shortName } from '../class-names.ts';

const IRREGULAR = new Map([
  ['person', 'people'],
  ['child', 'children'],
  ['man', 'men'],
  ['woman', 'women'],
  ['shelf', 'shelves'],
  ['leaf', 'leaves'],
  ['quiz', 'quizzes'],
]);

/** The English plural of a name's last word. */
export function plural(name: string): string {
  return name.replace(/[^_]+$/, (word) => {
    if (/[^aeiou]y$/.test(word)) return `${word.slice(0, -1)}ies`;
    return IRREGULAR.get(word) ?? (/(s|x|z|ch|sh)$/.test(word) ? `${word}es` : `${word}s`);
  });
}

export function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
}

/** The tables that a model may stand for, the likeliest first. A name that starts in lower case is a table's own. */
export function tablesOfModel(model: string): string[] {
  const name = shortName(model);
  if (name === model && !/^\p{Lu}/u.test(name)) return [name, plural(name)];
  return [plural(snakeCase(name)), snakeCase(name)];
}
