/** Types that only the server's own catalogue can hold, since no value can be written for them. */
export const WITHOUT_INPUT =
  'pg_node_tree pg_ndistinct pg_dependencies pg_mcv_list pg_brin_bloom_summary pg_brin_minmax_multi_summary gtsvector ghstore ltree_gist intbig_gkey'.split(
    ' ',
  );

export const OWN_TYPES = `
  create extension hstore; create extension citext; create extension ltree; create extension cube; create extension seg;
  create type mood as enum ('', 'NULL', 'so so', E'a\\\\b');
  create type pair as (at timestamptz, ratio real, cash money, bytes bytea, span interval, note text);
  create type floatrange as range (subtype = float8);
  create domain code as varchar(3) check (value <> 'no');
  create domain numbers as int[]`;

const TEXTS = ['', ' a ', 'NULL', '\\N', 'a\tb\r\nc\\"{,}', 'Grüße €😀', '=1+1', "'=1", '007'];
const JSONS = [
  'null',
  '"123"',
  '"dark"',
  '""',
  '"[1]"',
  '7',
  '[7]',
  '[[1],[2]]',
  '{"a":1.50,"b":12345678901234567890.123}',
];
const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
const ENDLESS = ['infinity', '-infinity'];

/** A JSON file rejects a row with such a number, and its reader keeps only the last of a repeated key, with a notice. */
export const NOT_IN_JSON = {
  float4: NOT_FINITE,
  float8: NOT_FINITE,
  numeric: NOT_FINITE,
  json: ['{"2":1,"1":2,"1":3}'],
};

/** A CSV file has 0 for it, which is equal. */
export const NEGATIVE_ZERO = { float4: ['-0'], float8: ['-0'] };

/** For each type by its name in pg_type: values as the server reads them by default. */
export const EDGE_VALUES = {
  bool: ['t', 'f'],
  bytea: ['\\x', '\\x00ff5c'],
  char: ['', 'a', '\\303'],
  name: ['', 'Grüße'],
  int2: ['-32768', '32767'],
  int4: ['-2147483648', '2147483647'],
  int8: ['-9223372036854775808', '9223372036854775807'],
  float4: ['1234567', '52.520008', '1e-45', '3.4028235e38'],
  float8: ['0.30000000000000004', '5e-324', '1.7976931348623157e308'],
  numeric: ['0', '1.234', '-0.000000000000000000001', '123456789012345678901234567890.123456789'],
  money: ['12.50', '-1234567.89', '92233720368547758.07'],
  text: TEXTS,
  varchar: TEXTS,
  bpchar: ['', 'a  '],
  citext: ['', 'MiXed'],
  refcursor: ['', 'a'],
  date: ['2026-02-01', '0001-01-01', '0044-03-15 BC', '5874897-12-31', ...ENDLESS],
  time: ['00:00:00', '23:59:59.999999', '24:00:00'],
  timetz: ['23:59:59.999999+15:59', '00:00:00-01:02:03'],
  timestamp: ['2026-02-01 03:04:05.123456', '0044-03-15 12:00 BC', '294276-12-31 23:59:59', ...ENDLESS],
  timestamptz: [
    '2026-02-01 03:04:05.123456Z',
    '1850-01-01 00:00Z',
    '0001-01-01 00:00Z',
    '9999-12-31 23:59:59Z',
    '0044-03-15 12:00Z BC',
    ...ENDLESS,
  ],
  interval: ['0', '-1 days +02:03:04.000005', '-1 days -02:03:04', '1 year -2 mons 3 days', ...ENDLESS],
  json: JSONS,
  jsonb: JSONS,
  jsonpath: ['$.a[*] ? (@ > 1.50)'],
  xml: ['', 'text <b/> more', '<a b="ü">\n</a>'],
  uuid: ['00000000-0000-0000-0000-000000000000', 'ffffffff-ffff-ffff-ffff-ffffffffffff'],
  bit: ['00000101', '0'],
  varbit: ['', '00000101'],
  inet: ['192.0.2.1', '2001:db8::1/64'],
  cidr: ['192.0.2.0/24'],
  macaddr: ['08:00:2b:01:02:03'],
  macaddr8: ['08:00:2b:01:02:03:04:05'],
  point: ['(0.30000000000000004,-1e300)'],
  line: ['{1,-1.2345678901234567,0}'],
  lseg: ['[(0,0.1234567890123456),(1,1)]'],
  box: ['(1.2345678901234567,1),(0,0)'],
  path: ['[(0,0),(1,1.2345678901234567)]', '((0,0),(1,1))'],
  polygon: ['((0,0),(1,1.2345678901234567),(2,0))'],
  circle: ['<(0,0),1.2345678901234567>'],
  tsvector: ['', "'a b':1A 'it''s'"],
  tsquery: ['', "!'a' & ( 'b':* | 'c' )"],
  int4range: ['empty', '(,)', '[1,5)'],
  int8range: ['[1,9223372036854775807)'],
  numrange: ['(1.50,2]'],
  daterange: ['[2026-02-01,2026-03-04)'],
  tsrange: ['["2026-02-01 03:04:05.123456",infinity]'],
  tstzrange: ['["2026-02-01 03:04:05.123456Z",)'],
  floatrange: ['[0.30000000000000004,1)'],
  int4multirange: ['{}', '{[1,2),[4,5)}'],
  int8multirange: ['{[1,2)}'],
  nummultirange: ['{(1.50,2]}'],
  datemultirange: ['{[2026-02-01,2026-03-04)}'],
  tsmultirange: ['{["2026-02-01 03:04:05",)}'],
  tstzmultirange: ['{["2026-02-01 03:04:05Z",)}'],
  floatmultirange: ['{[0.30000000000000004,1)}'],
  oid: ['0', '4294967295'],
  tid: ['(4294967295,65535)'],
  xid: ['4294967295'],
  xid8: ['18446744073709551615'],
  cid: ['7'],
  int2vector: ['', '1 2'],
  oidvector: ['', '1 2'],
  pg_lsn: ['FFFFFFFF/FFFFFFFF'],
  pg_snapshot: ['10:20:10,14'],
  txid_snapshot: ['10:20:10,14'],
  aclitem: ['app=r/postgres'],
  regclass: ['pg_class'],
  regcollation: ['"C"'],
  regconfig: ['german'],
  regdictionary: ['simple'],
  regnamespace: ['public'],
  regoper: ['||/'],
  regoperator: ['+(integer,integer)'],
  regproc: ['now'],
  regprocedure: ['abs(integer)'],
  regrole: ['app'],
  regtype: ['character varying'],
  hstore: ['', '"a"=>NULL, ""=>"\\""'],
  ltree: ['', 'a.b'],
  lquery: ['a.*{1,2}'],
  ltxtquery: ['a & b*'],
  cube: ['(0.30000000000000004, 1),(2, 3)'],
  seg: ['1.50 .. 2'],
  mood: ['', 'NULL', 'so so', 'a\\b'],
  pair: ['(,,,,,)', '("2026-02-01 03:04:05Z",1234567,12.50,"\\\\x00","-1 days +02:00","")'],
  code: ['', 'abc'],
  numbers: ['{}', '{1,NULL}', '{{1,2},{3,4}}', '[0:1]={1,2}'],
};
