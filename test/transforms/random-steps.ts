import fc from 'fast-check';

/** Names that would break generated code if they entered it as they are. */
const NAMES = ['a', 'b', 'Unit Price', '__proto__', 'constructor', '7', '"]);throw 1;//', 'line\u2028\\'];

const TEXTS = [
  ...['', ' ', '\u00a0', 'x', ' x ', 'a,b', 'true', 'No', '{"a":1}', "O'Neil é", '😀😀'],
  ...['0', '-0', '7', '007', '-12', '12.50', '12.505', '1,5', '1.234', '.5', '5.', '1e2', '1.2.3', '-', '10', '9.99'],
  ...['9007199254740993', '10.0000000000000000001', '999999999999999', '-0.00'],
  ...['ada@example.com', 'é@exämple.org', 'a..b@c.de', 'a@-b.de', 'a@b', 'https://example.com'],
  ...['2021-04-05', '2021-02-29', '2021-12-31T23:59:59.5Z', '2021-03-28T02:30:00', '04/05/2021', '31.12.2025'],
];

const cell = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom(...TEXTS) },
  fc.constantFrom(null, null, undefined, 0, 10, -1.5, true, 12n),
  fc.constantFrom([], ['1', '1', null], { x: '3' }, [{ x: '1' }, { x: 'y' }]),
);

const RULES = [
  ...['required', 'present', 'filled', 'nullable', 'sometimes', 'bail', 'required_if:b,7', 'required_without:a'],
  ...['string', 'array', 'boolean', 'email', 'json', 'uuid', 'url', 'alpha', 'alpha_num', 'alpha_dash'],
  ...['in:7,x', 'not_in:7', 'regex:/^\\d/', 'not_regex:/x/', 'starts_with:1', 'ends_with:0', 'same:a', 'different:b'],
  ...[
    'numeric',
    'numeric',
    'integer',
    'decimal:1,2',
    'digits:2',
    'min:0',
    'min:2',
    'max:10',
    'between:-12,7',
    'size:1',
  ],
  ...['gt:0', 'lte:b', 'date', 'date_format:Y-m-d', 'after:2021-04-05', 'before_or_equal:a', 'distinct'],
];

/**
 * Random sources and steps, as plain data. `stepOf` makes a step from one with the given `rowpipe`, and writes each
 * call of a user's function to `calls`.
 */
export const cases = fc.uniqueArray(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 4 }).chain((header) => {
  const name = fc.constantFrom(...header, ...header, ...header, 'unit_price', 'a.x', 'b.*', 'b.*.x');
  const own = fc.constantFrom('same', 'absent', 'later', 'picky', 'pickyLater');
  const converter = fc.constantFrom(
    ...['trim', 'emptyToNull', 'integer', 'decimal', 'float', 'boolean', 'date', 'datetime', 'split', 'concat', 'slug'],
    ...['json', 'cents', 'german', 'berlin', 'status'],
  );
  const field = fc.record(
    {
      source: fc.oneof(
        { weight: 4, arbitrary: fc.record({ from: name }) },
        fc.record({ from: fc.oneof(fc.nat(2), fc.tuple(name, name)) }),
        fc.record({ fromAll: fc.tuple(name, name) }),
        fc.record({ value: fc.constantFrom(null, 'fixed') }),
        fc.record({ compute: own }),
      ),
      convert: fc.array(fc.oneof(converter, own), { maxLength: 2 }),
      default: fc.constant('none'),
      when: own,
    },
    { requiredKeys: ['source'] },
  );
  const target = fc.constantFrom(...NAMES, 'n.x', 'n.y.z', 'n.__proto__', 'list.0', 'list.1', 'items.*.x');
  const rules = fc.array(fc.oneof({ weight: 8, arbitrary: fc.constantFrom(...RULES) }, own), { maxLength: 3 });
  const pairs = (key, value) => fc.array(fc.tuple(key, value), { minLength: 1, maxLength: 3 });
  const row = fc.tuple(fc.tuple(...header.map(() => cell)), fc.nat(9)).map(([cells, odd]) => {
    const entries = header.map((one, at) => [one, cells[at]]);
    return Object.fromEntries(odd === 0 ? entries.slice(1) : odd === 1 ? entries.reverse() : entries);
  });
  return fc.record({
    shape: fc.constantFrom({ columns: header.map((one) => ({ name: one })) }, {}),
    rows: fc.array(row, { minLength: 4, maxLength: 8 }),
    step: fc.oneof(
      fc.record({ fields: pairs(target, field), unmapped: fc.constantFrom('drop', 'keep') }),
      fc.record({
        fields: pairs(target, fc.record({ source: fc.record({ from: name }) })),
        unmapped: fc.constant('keep'),
      }),
      {
        weight: 2,
        arbitrary: fc.record({ rules: pairs(name, rules), locale: fc.constantFrom(undefined, undefined, 'de-DE') }),
      },
      fc.record({ unpivot: fc.constantFrom(...header) }),
    ),
  });
});

export function stepOf({ convert, mapFields, validate, unpivot, rejectRow }, step, calls) {
  const picky = (value) => {
    if (calls.length % 3 === 0) throw rejectRow('is unlucky');
    return value;
  };
  const functions = {
    same: (value) => value,
    absent: () => undefined,
    later: async (value) => value,
    picky,
    pickyLater: async (value) => picky(value),
  };
  const own = (name) =>
    functions[name] &&
    ((value) => {
      calls.push([name, value]);
      return functions[name](value);
    });
  if (step.unpivot) return unpivot({ columns: [step.unpivot], as: 'value' });
  if (step.rules) {
    const rules = step.rules.map(([name, items]) => [name, items.map((item) => own(item) ?? item)]);
    return validate(Object.fromEntries(rules), { locale: step.locale });
  }
  const converters = {
    ...convert,
    cents: () => convert.decimal({ minorUnits: 2 }),
    german: () => convert.integer({ locale: 'de-DE' }),
    berlin: () => convert.datetime({ timeZone: 'Europe/Berlin' }),
    status: () => convert.lookup({ x: 'closed', 7: 'open' }),
  };
  const fields = step.fields.map(([target, { source, ...field }]) => [
    target,
    {
      ...(source.compute ? { value: own(source.compute) } : source),
      convert: field.convert?.map((name) => own(name) ?? converters[name]()),
      default: field.default,
      when: own(field.when),
    },
  ]);
  return mapFields(Object.fromEntries(fields), { unmapped: step.unmapped });
}
