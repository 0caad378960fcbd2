/**
 * How a source writes numbers and dates as text, by the name that a field has when it reaches the saver.
 *
 * @example
 * { price: { format: ',' }, ordered: { format: 'dmy' } }
 */
export type FieldFormats = Readonly<
  Record<
    string,
    {
      /** The decimal mark, or the order of day and month. */
      readonly format: '.' | ',' | 'dmy' | 'mdy';
      /** No value of the field itself showed it. */
      readonly assumed?: boolean;
    }
  >
>;
