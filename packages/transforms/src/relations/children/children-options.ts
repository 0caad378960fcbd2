import { is, type OptionChecks, type Transformer } from '@rowpipe/core';
import { GENERATED_VALUES, type GeneratedValues } from '@rowpipe/databases/contracts';
import { isSteps } from '../matching/nested-steps.ts';
import { OWNER_OPTIONS, type OwnerOptions } from '../matching/owner-key.ts';

/** The options of `children`, which `embedChildren` takes too. */
export interface ChildrenOptions extends OwnerOptions, GeneratedValues {
  /** The field with a nested object (has-one) or a list of them (has-many). */
  readonly from: string;
  /** The children's table. */
  readonly table: string;
  /**
   * The columns that tell one row's children apart. By default a unique key that the children have values
   * for. Without any, a child that differs from every stored one is a new child.
   */
  readonly key?: string | readonly string[];
  /** `replace` (default) also deletes the stored children that the row lacks; `add` keeps them. */
  readonly mode?: 'replace' | 'add';
  /** Steps for the children, such as `mapFields`, `relate`, `relateMany` or `children`. */
  readonly through?: readonly Transformer[];
  /** A child's field that has no column rejects the row (`fail`, the default), or is left out (`ignore`). */
  readonly unknownColumns?: 'fail' | 'ignore';
  /** Whether a row has one child at most. In an export it is then an object or null, not a list. */
  readonly one?: boolean;
}

export const CHILDREN_OPTIONS: OptionChecks<ChildrenOptions> = {
  ...OWNER_OPTIONS,
  ...GENERATED_VALUES,
  from: is.required(is.name),
  table: is.required(is.name),
  key: is.names,
  mode: is.oneOf('replace', 'add'),
  through: isSteps,
  unknownColumns: is.oneOf('fail', 'ignore'),
  one: is.boolean,
};
