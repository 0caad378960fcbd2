import type { ScannedFile } from '@rowpipe/readers/scanning';
import type { NamespaceScope } from './namespace-scope.ts';
import type { XmlHandler } from './sax-feed.ts';
import { isBlank, type XmlElement } from './xml-element.ts';

/** All the elements at one path. */
interface Kind {
  readonly name: string;
  readonly path: string;
  readonly children: Map<string, Kind>;
  count: number;
  /** Which of its parents, by their count, last had one. */
  lastParent: number;
  repeats: boolean;
  hasAttributes: boolean;
  hasText: boolean;
}

/** Feeds, whose headers have lists of their own. */
export const FEED_PATHS: readonly string[] = ['rss.channel.item', 'feed.entry'];

const MOST_NAMED = 50;

const kindOf = (name: string, path: string): Kind => ({
  name,
  path,
  children: new Map(),
  count: 0,
  lastParent: -1,
  repeats: false,
  hasAttributes: false,
  hasText: false,
});

const bare = ({ name }: Kind): string => name.replace(/^.*:|[_-]/g, '').toLowerCase();
const hasFields = (kind: Kind): boolean => kind.children.size > 0 || kind.hasAttributes;
const isEmpty = (kind: Kind): boolean => kind.children.size === 0 && !kind.hasText;
const isEmptyList = (kind: Kind): boolean => isEmpty(kind) && /([^su]s|list|set|data|root)$|^arrayof/.test(bare(kind));

/** Whether the elements are a list's items. A single element is judged by its name and its parent's. */
function isItem(child: Kind, parent: Kind): boolean {
  const one = bare(child);
  const plurals = [`${one}s`, `${one}es`, one.replace(/y$/, 'ies'), `${one}list`, `${one}set`, `arrayof${one}`];
  return child.repeats || one === 'row' || one === 'record' || (one !== bare(parent) && plurals.includes(bare(parent)));
}

/** The outermost lists of elements that have fields. */
function listsIn(parent: Kind): string[] {
  return [...parent.children.values()].flatMap((child) =>
    hasFields(child) && isItem(child, parent) ? [child.path] : listsIn(child),
  );
}

/** The elements with fields that are no list's items, and could each be the only record. */
function singlesIn(parent: Kind): string[] {
  return [...parent.children.values()].flatMap((child) => {
    if (!hasFields(child) || isItem(child, parent)) return [];
    const wraps = !child.hasAttributes && child.children.size === 1 && [...child.children.values()].every(hasFields);
    return [...(wraps ? [] : [child.path]), ...singlesIn(child)];
  });
}

export function ambiguousPath(file: ScannedFile, paths: readonly string[], line?: number): Error {
  const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : '';
  const hint = `Set path to one of: ${paths.slice(0, MOST_NAMED).join(', ')}${more}`;
  const facts = { option: 'path', options: ['path'], choices: paths };
  return file.error('AMBIGUOUS_INPUT', 'more than one kind of element could be the records', line, hint, facts);
}

/** Works out, from the outline of a document's start, which elements are its records. */
export class PathDetector implements XmlHandler {
  readonly #document = kindOf('', '');
  readonly #open: Kind[] = [];
  readonly #paths = new Set<string>();

  open({ name: written, attributes = [] }: XmlElement, scope: NamespaceScope): void {
    const parent = this.#open.at(-1) ?? this.#document;
    const name = scope.elementName(written);
    const kind = parent.children.get(name) ?? kindOf(name, parent.path ? `${parent.path}.${name}` : name);
    parent.children.set(name, kind);
    kind.count++;
    kind.repeats ||= kind.lastParent === parent.count;
    kind.lastParent = parent.count;
    kind.hasAttributes ||= attributes.some((part, index) => index % 2 === 0 && scope.roleOf(part) === 'data');
    this.#open.push(kind);
    if (FEED_PATHS.includes(kind.path)) this.#paths.add(kind.path);
  }

  text(text: string): void {
    const kind = this.#open.at(-1);
    if (kind) kind.hasText ||= !isBlank(text);
  }

  close(): void {
    this.#open.pop();
  }

  /** The dotted path from the root; undefined for a list without items. */
  decide(file: ScannedFile): string | undefined {
    const [feed] = this.#paths;
    let [kind] = this.#document.children.values();
    if (feed || !kind) return feed;
    // An element that holds nothing but one other element only wraps it.
    while (kind.children.size === 1 && !kind.hasText) {
      const [child] = kind.children.values();
      if (isItem(child, kind)) return child.path;
      if (!hasFields(child) && !isEmptyList(child)) break;
      kind = child;
    }
    if (isEmptyList(kind) || (isEmpty(kind) && !kind.hasAttributes)) return undefined;
    const lists = listsIn(kind);
    if (lists.length > 1) throw ambiguousPath(file, [...lists, ...singlesIn(kind), kind.path]);
    return lists[0] ?? kind.path;
  }
}
