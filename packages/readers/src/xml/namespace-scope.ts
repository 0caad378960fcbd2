import { detach } from '@rowpipe/core';

const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';
const ROWPIPE = 'urn:rowpipe';
const MOST_CACHED = 1000;

/** Turns `_x0020_` back into its character, as xmlSaver, SQL/XML and .NET write what XML does not allow. */
export function unescapeCodes(text: string): string {
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** `_x_` is how xmlSaver writes the empty name. */
function unescapeName(name: string): string {
  if (!name.includes('_x')) return name;
  return name === '_x_' ? '' : unescapeCodes(name);
}

/** What an attribute is for: data, a namespace declaration, `xsi:nil`, or xmlSaver's `rowpipe:as`. */
export type AttributeRole = 'data' | 'declaration' | 'nil' | 'as';

const isDeclaration = (name: string): boolean => name === 'xmlns' || name.startsWith('xmlns:');

/** The namespace prefixes in force at one place in a document, and the field names that follow from them. */
export class NamespaceScope {
  /** The user's prefix for a namespace, by its URI. */
  readonly #prefixes: ReadonlyMap<string, string>;
  readonly #outer: NamespaceScope | undefined;
  readonly #uris = new Map<string, string>();
  readonly #names = new Map<string, string>();

  constructor(prefixes: ReadonlyMap<string, string>, outer?: NamespaceScope) {
    this.#prefixes = prefixes;
    this.#outer = outer;
  }

  /** The scope of an element with these attributes. */
  within(attributes: readonly string[] | undefined): NamespaceScope {
    if (!attributes) return this;
    let scope: NamespaceScope | undefined;
    for (let index = 0; index < attributes.length; index += 2) {
      if (!isDeclaration(attributes[index])) continue;
      scope ??= new NamespaceScope(this.#prefixes, this);
      scope.#uris.set(attributes[index].slice('xmlns:'.length), attributes[index + 1]);
    }
    return scope ?? this;
  }

  elementName(written: string): string {
    let name = this.#names.get(written);
    if (name === undefined) {
      const colon = written.indexOf(':');
      const prefix = this.#prefixes.get(this.#uriOf(written) ?? '');
      const renamed = prefix === undefined ? written : `${prefix && `${prefix}:`}${written.slice(colon + 1)}`;
      name = detach(unescapeName(renamed));
      if (this.#names.size < MOST_CACHED) this.#names.set(detach(written), name);
    }
    return name;
  }

  /** An attribute without a prefix is in no namespace, not in the default one. */
  attributeName(written: string): string {
    return written.includes(':') ? this.elementName(written) : unescapeName(written);
  }

  roleOf(attribute: string): AttributeRole {
    if (isDeclaration(attribute)) return 'declaration';
    if (attribute.endsWith(':as')) return this.#uriOf(attribute) === ROWPIPE ? 'as' : 'data';
    if (!attribute.endsWith(':nil')) return 'data';
    const uri = this.#uriOf(attribute);
    return uri === SCHEMA_INSTANCE || (uri === undefined && attribute === 'xsi:nil') ? 'nil' : 'data';
  }

  #uriOf(written: string): string | undefined {
    const prefix = written.slice(0, Math.max(0, written.indexOf(':')));
    for (let scope: NamespaceScope | undefined = this; scope; scope = scope.#outer) {
      if (scope.#uris.has(prefix)) return scope.#uris.get(prefix);
    }
    return undefined;
  }
}
