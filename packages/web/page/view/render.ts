// A small virtual DOM. Text reaches the page only as text nodes and attribute values, and is never parsed as HTML.

export interface Tag {
  readonly name: string;
  readonly props: Readonly<Record<string, unknown>>;
  readonly children: readonly (Tag | string)[];
}

export type Child = Tag | string | false | undefined | readonly Child[];

const SVG_TAGS = ['svg', 'path'];
/** The user changes these on a form control, and their attributes do not follow. */
const LIVE_PROPERTIES = ['value', 'checked'];

const rendered = new WeakMap<Node, Tag>();

/** What is left out keeps its place as empty text, so that its neighbours keep their elements. */
const flatten = (child: Child): (Tag | string)[] =>
  Array.isArray(child) ? child.flatMap(flatten) : [(child as Tag | string | false | undefined) || ''];

const isProps = (value: unknown): boolean =>
  typeof value === 'object' && !Array.isArray(value) && !('children' in Object(value));

/**
 * Describes an element. `name` may end in classes, as in `button.primary`. Props may stand before the children. Among
 * them, `on…` are listeners, another `key` makes a new element, and `mounted` is called once with it.
 */
export function h(name: string, ...rest: readonly [Tag['props'], ...Child[]] | readonly Child[]): Tag {
  const [props, ...children] = (isProps(rest[0]) ? rest : [{}, ...rest]) as [Tag['props'], ...Child[]];
  const [tag, ...classes] = name.split('.');
  return {
    name: tag,
    props: { ...props, class: [...classes, props.class].filter(Boolean).join(' ') || undefined },
    children: flatten(children),
  };
}

function update(element: Element, tag: Tag): void {
  const old = rendered.get(element)?.props ?? {};
  rendered.set(element, tag);
  // A select's value needs its options.
  render(element, tag.children);
  for (const name of Object.keys({ ...old, ...tag.props })) {
    const value = tag.props[name];
    if (name === 'key' || name === 'mounted') continue;
    if (name.startsWith('on') || (LIVE_PROPERTIES.includes(name) && 'form' in element)) {
      if (Reflect.get(element, name) !== value) Reflect.set(element, name, value);
    } else if (value === undefined || (value === false && !name.startsWith('aria-'))) element.removeAttribute(name);
    else if (value !== old[name])
      element.setAttribute(name, value === true && !name.startsWith('aria-') ? '' : String(value));
  }
}

function create(child: Tag | string): Node {
  if (typeof child === 'string') return new Text(child);
  const { name, props } = child;
  const element = SVG_TAGS.includes(name)
    ? document.createElementNS('http://www.w3.org/2000/svg', name)
    : document.createElement(name);
  update(element, child);
  if (typeof props.mounted === 'function') queueMicrotask(props.mounted.bind(undefined, element));
  return element;
}

/** Changes as little as it can, so that focus, scrolling and typed text stay. */
export function render(parent: Element | ShadowRoot, content: Child): void {
  const children = flatten(content);
  for (const [at, child] of children.entries()) {
    const node = parent.childNodes[at];
    const old = node && rendered.get(node);
    if (!node) parent.append(create(child));
    else if (typeof child === 'string' && node instanceof Text) {
      if (node.data !== child) node.data = child;
    } else if (typeof child !== 'string' && old?.name === child.name && old.props.key === child.props.key)
      update(node as Element, child);
    else node.replaceWith(create(child));
  }
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}

/** A constructed sheet needs no `style-src` in the host page's content security policy. */
export function sheetOf(css: string): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  return sheet;
}

export const inputText = (event: Event): string => (event.currentTarget as HTMLInputElement).value;
