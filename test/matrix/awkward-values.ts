import { Decimal } from 'rowpipe';

export const TYPES = {
  id: { kind: 'integer', bits: 32 },
  text: { kind: 'text' },
  code: { kind: 'text' },
  ['__proto__']: { kind: 'text' },
  big: { kind: 'integer', bits: 64 },
  amount: { kind: 'decimal', precision: 30, scale: 10 },
  ratio: { kind: 'float', bits: 64 },
  flag: { kind: 'boolean' },
  day: { kind: 'date' },
  local: { kind: 'datetime', precision: 6 },
  moment: { kind: 'instant', precision: 6 },
  bytes: { kind: 'binary' },
};

export const FIELDS = Object.keys(TYPES);

/** Each is a row of its own, null in its other fields, so that a refusal takes no other value with it. */
export const VALUES = {
  nulls: ['text', null],
  empty: ['text', ''],
  'the word null': ['text', 'NULL'],
  'a null mark': ['text', '\\N'],
  quotes: ['text', `"a" 'b', c; d|e "`],
  backslashes: ['text', 'C:\\new\\x41\\'],
  'a line feed': ['text', 'a\nb'],
  'a CRLF': ['text', 'a\r\nb'],
  'a carriage return': ['text', 'a\rb'],
  'the end mark of COPY': ['text', '\\.'],
  'a tab': ['text', 'a\tb'],
  'a formula': ['text', '=1+1'],
  'an escaped formula': ['text', "'=1+1"],
  'a mention': ['text', '@SUM(A1)'],
  'control characters': ['text', 'a\x01\x1b\x7fb'],
  'a NUL': ['text', 'a\0b'],
  'a byte-order mark': ['text', '\ufeffa'],
  'half a surrogate pair': ['text', 'a\ud800b'],
  emoji: ['text', '👩‍👩‍👧 e\u0301 שלום'],
  markup: ['text', '<a b="c">&amp;]]>'],
  'an XML escape': ['text', '_x000D_'],
  'JSON text': ['text', '{"a": 1.0}'],
  'spaces at the ends': ['text', '  a  '],
  'only a space': ['text', ' '],
  'leading zeros': ['code', '00412'],
  'an exponent': ['code', '88e1'],
  'an inherited name': ['__proto__', 'constructor'],
  'an 18-digit id': ['big', 123456789012345678n],
  'the least 64-bit integer': ['big', -(2n ** 63n)],
  'a long decimal': ['amount', new Decimal('12345678901234567890.0123456789')],
  'a small decimal': ['amount', new Decimal('-0.0000000001')],
  'a double with 17 digits': ['ratio', 0.1 + 0.2],
  false: ['flag', false],
  'a leap day': ['day', '2024-02-29'],
  'a day before 1900': ['day', '1815-12-10'],
  'microseconds in an hour that clocks skip': ['local', '2026-03-29T02:30:00.123456'],
  'microseconds in UTC': ['moment', '1969-12-31T23:59:59.999999Z'],
  'milliseconds in UTC': ['moment', '2038-01-19T03:14:08.001Z'],
  binary: ['bytes', Buffer.from([0, 9, 10, 13, 34, 92, 0xc3, 0xff])],
};

export const NAMES = Object.keys(VALUES);

/** The values as a table would give them. A row's `id` is its place in `NAMES`. */
export const awkwardReader = {
  async *read({ describe }) {
    describe({ columns: Object.entries(TYPES).map(([name, type]) => ({ name, type })) });
    const blank = FIELDS.map((field) => [field, null]);
    yield { rows: Object.values(VALUES).map((entry, id) => Object.fromEntries([...blank, ['id', id], entry])) };
  },
};
