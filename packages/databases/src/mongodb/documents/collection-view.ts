import { getField, invalidOption, isScalar, listOf, type Row, rejectRow, setField, toText } from '@rowpipe/core';
import {
  defaultValue,
  keyWithin,
  OUT_OF_SCOPE,
  type Table,
  type TableView,
  unfitValue,
} from '../../contracts/index.ts';
import type { Driver } from '../connection/driver.ts';
import { allOf, fieldIn } from '../queries/filters.ts';
import type { DocumentEncoder } from '../values/document-encoder.ts';
import { fromBson } from '../values/from-bson.ts';
import type { Documents, Write } from './documents.ts';
import type { StoredDocuments } from './stored-documents.ts';
import { storedScope } from './stored-scope.ts';

type Update = Write & { kind: 'update' };

/** A collection as `Session.view` describes it. */
export interface ViewedCollection extends Table {
  readonly view?: CollectionView;
}

/** A `TableView` of a collection: the filter for its documents, and the fields that written ones get. */
export class CollectionView {
  readonly rules: TableView;
  /** Matches the documents of the scope. */
  readonly inScope: Row;
  /** Matches those of them that `where` allows. */
  readonly filter: Row;
  /** The fields of the scope that the collection has, with their values as it stores them. */
  readonly fixed: Row;
  readonly #encoder: DocumentEncoder;
  readonly #defaults: readonly (readonly [string, () => unknown])[];

  static async open(
    driver: Driver,
    stored: StoredDocuments,
    encoder: DocumentEncoder,
    rules: TableView,
  ): Promise<CollectionView> {
    return new CollectionView(await storedScope(driver, stored, encoder, rules.scope), encoder, rules);
  }

  constructor(fixed: Row, encoder: DocumentEncoder, rules: TableView) {
    const { owner, where = {}, insertDefaults = {}, touch } = rules;
    this.rules = rules;
    this.fixed = fixed;
    this.#encoder = encoder;
    const taken = [...Object.keys(insertDefaults), touch].find((field) => field && Object.hasOwn(fixed, field));
    if (taken) throw invalidOption(owner, `insertDefaults and touch cannot name ${taken}, which the scope sets`);
    const wanted = Object.entries(where).map(([field, given]) => {
      const values = given === null || given === undefined ? [given] : listOf(given);
      return [field, values.map((value) => this.#encode('where', field, value))] as const;
    });
    // A list that holds the value would match too, and such a document is in several scopes at once.
    const equal = Object.entries(fixed).map(([field, $eq]) => ({ [field]: { $eq, $not: { $type: 'array' } } }));
    this.inScope = allOf(...equal);
    this.filter = allOf(this.inScope, ...wanted.map(([field, values]) => fieldIn(field, values)));
    this.#defaults = [
      ...Object.entries(insertDefaults).map(([field, given]) => {
        const supply = (): unknown => this.#encode('insertDefaults', field, defaultValue(owner, field, given));
        if (typeof given !== 'function') supply();
        return [field, supply] as const;
      }),
      // A missing field matches null, so it need not be stored.
      ...wanted.map(([field, [first]]) => [field, () => first ?? undefined] as const),
    ];
  }

  #encode(option: string, field: string, value: unknown): unknown {
    const encoded = this.#encoder.value(field, value);
    if (encoded !== undefined) return encoded;
    throw unfitValue(this.rules.owner, `${option}.${field}`, value, 'cannot be stored there');
  }

  /** The collection's description within this view. */
  describe(table: Table): ViewedCollection {
    const { scope, insertDefaults, touch } = this.rules;
    const names = Object.keys(this.fixed);
    const uniqueKeys = table.scope?.uniqueKeys ?? table.uniqueKeys;
    const missing = Object.keys(scope ?? {}).filter((name) => !names.includes(name));
    return {
      ...table,
      uniqueKeys: uniqueKeys.map((key) => keyWithin(key, names)),
      scope: scope && { values: this.fixed, missing, uniqueKeys },
      generated: { insertDefaults, touch },
      view: this,
    };
  }

  /** The same documents, of which it finds only those in this view. */
  narrow(documents: Documents): Documents {
    return {
      info: documents.info,
      find: (filter, options) => documents.find(allOf(this.filter, filter), options),
      write: (writes, ordered) => documents.write(writes, ordered),
    };
  }

  /** Gives an encoded document the scope's values, and drops its `touch` field. Throws a reject if it has others. */
  confine(document: Row): Row {
    for (const field of Object.keys(this.fixed)) {
      const value = fromBson(getField(document, field)) ?? '';
      if (value !== '' && !(isScalar(value) && toText(value) === toText(fromBson(this.fixed[field])))) {
        throw rejectRow(OUT_OF_SCOPE.reason, { field, value, reasonCode: OUT_OF_SCOPE.reasonCode });
      }
      setField(document, field, this.fixed[field]);
    }
    if (this.rules.touch) delete document[this.rules.touch];
    return document;
  }

  /** Adds to a confined document what a new one gets. */
  complete(document: Row): Row {
    for (const [field, supply] of this.#defaults) {
      const given = getField(document, field);
      const value = given === undefined || (given === null && field === '_id') ? supply() : undefined;
      if (value !== undefined) setField(document, field, value);
    }
    return this.#touch(document);
  }

  /** An update that also sets the `touch` field. */
  touched(write: Update): Update {
    const { touch } = this.rules;
    return touch ? { ...write, after: this.#touch(write.after), fields: [...write.fields, touch] } : write;
  }

  #touch(document: Row): Row {
    const { touch } = this.rules;
    if (touch) setField(document, touch, this.#encode('touch', touch, new Date()));
    return document;
  }
}
