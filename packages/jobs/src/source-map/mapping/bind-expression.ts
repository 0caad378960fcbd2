import { andThen, Decimal, exactNumber, isScalar, toText } from '@rowpipe/core';
import { decimalMarkOf } from '@rowpipe/text/values';
import { convert, textOf } from '@rowpipe/transforms/converters';
import { compareValues, numeric } from '../functions/compare-values.ts';
import { phpDate } from '../functions/php-date.ts';
import { type Argument, type Call, type Expression, expressionsIn, type Path } from '../syntax/tree.ts';
import { fieldOrText, Literal } from './field-or-text.ts';
import { blaming, type Evaluate, inTurn } from './scope.ts';
import type { SourcePaths } from './source-paths.ts';

/** What is the same for all the expressions of one run. */
export interface Binding {
  readonly paths: SourcePaths;
  readonly now: number;
  readonly locale: string | undefined;
  readonly timeZone: string;
}

/** Where a function stands. */
interface Site extends Binding {
  readonly at: string;
  /** The source path of the current data, if it has one. */
  readonly path: Path;
  /** The current data is the row. */
  readonly onRow: boolean;
}

const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** A bare word as JSON would read it, except that a number keeps its digits. */
function typed(text: string): unknown {
  if (WORDS.has(text)) return WORDS.get(text);
  if (!/^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text)) return text;
  const number = exactNumber(text);
  return toText(number) === text ? number : new Decimal(text);
}

function bindArgument(argument: Argument, site: Site, readWord: (text: string) => unknown): Evaluate {
  if (argument.kind === 'expression') return bindAt(argument.expression, site);
  const value = argument.quoted ? argument.text : readWord(argument.text.trim());
  return () => value;
}

/** The source path that a reject names if this argument's value is bad. */
function pathOf(argument: Argument | undefined, site: Site): Path {
  if (argument?.kind !== 'expression') return site.path;
  const { start, path } = argument.expression;
  return start === 'row' ? path : [...site.path, ...path];
}

function bindCast(name: 'int' | 'float', [argument]: readonly Argument[], site: Site): Evaluate {
  const converter = convert[name === 'int' ? 'integer' : 'float']({ locale: site.locale });
  const read: Evaluate = argument ? bindArgument(argument, site, String) : (_, data) => data;
  return blaming(pathOf(argument, site), (scope, data) =>
    andThen(read(scope, data), (value) => (value === undefined ? value : converter.convert(numeric(value), scope.row))),
  );
}

function bindCompare({ operator, arguments: given }: Extract<Call, { name: 'compare' }>, site: Site): Evaluate {
  const [left, right, yes, no] = given.map((argument) => bindArgument(argument, site, typed));
  const mark = site.locale === undefined ? undefined : decimalMarkOf(site.locale);
  const comparison = { operator, mark, asText: given[1].kind === 'text' && given[1].quoted };
  const decide = blaming(pathOf(given[0], site), (scope, data) =>
    andThen(left(scope, data), (a) => andThen(right(scope, data), (b) => compareValues(a, b, comparison))),
  );
  return (scope, data) => andThen(decide(scope, data), (holds) => (holds ? yes : no)(scope, data));
}

function bindConcat(given: readonly Argument[], site: Site): Evaluate {
  const parts = given.map((argument): Evaluate => {
    if (argument.kind === 'text' && argument.quoted) {
      const literal = new Literal(argument.text);
      return () => literal;
    }
    const [read, path] =
      argument.kind === 'text'
        ? [fieldOrText(site.at, argument.text, site.onRow, site.paths), [...site.path, argument.text.trim()]]
        : [bindAt(argument.expression, site), pathOf(argument, site)];
    const asText = (value: unknown): unknown =>
      value === undefined || value instanceof Literal ? value : textOf(value ?? '');
    return blaming(path, (scope, data) => andThen(read(scope, data), asText));
  });
  const placesData = given
    .flatMap((argument) => (argument.kind === 'expression' ? expressionsIn(argument.expression) : []))
    .some(({ start, path, calls }) => start === 'data' && path.length === 0 && takesData(calls[0]));
  return (scope, data) => {
    if (data === undefined || data === null) return data;
    const first = isScalar(data) && !placesData ? [textOf(data)] : [];
    return andThen(
      inTurn(parts, (part) => part(scope, data)),
      (rest) => {
        const values = [...first, ...rest];
        if (values.includes(undefined) && !values.some((value) => typeof value === 'string')) return undefined;
        return values.map((value) => (value instanceof Literal ? value.text : value)).join('');
      },
    );
  };
}

/** Whether the start of an argument stands for the current data itself, as `@` and `~int()` do. */
function takesData(call: Call | undefined): boolean {
  return !call || call.name === 'external' || (call.name !== 'now' && call.arguments.length === 0);
}

function bindCall(call: Call, site: Site): Evaluate {
  switch (call.name) {
    case 'int':
    case 'float':
      return bindCast(call.name, call.arguments, site);
    case 'compare':
      return bindCompare(call, site);
    case 'concat':
      return bindConcat(call.arguments, site);
    case 'now': {
      const text = phpDate(call.format, site.now, site.timeZone);
      return () => text;
    }
    case 'external': {
      const parts = call.arguments.map((argument) => bindArgument(argument, site, String));
      return (scope, data) =>
        data === undefined
          ? data
          : andThen(
              inTurn(parts, (part) => part(scope, data)),
              (values) => call.call(data, values),
            );
    }
  }
}

function bindAt(expression: Expression, outer: Site): Evaluate {
  const { start, path, calls } = expression;
  const fromRow = start === 'row' || outer.onRow;
  const whole = pathOf({ kind: 'expression', expression }, outer);
  let evaluate = fromRow ? outer.paths.fromRow(outer.at, path) : outer.paths.fromData(outer.at, path);
  for (const [index, call] of calls.entries()) {
    const before = evaluate;
    const apply = bindCall(call, { ...outer, path: whole, onRow: fromRow && path.length === 0 && index === 0 });
    evaluate = (scope, data) => andThen(before(scope, data), (value) => apply(scope, value));
  }
  return blaming(whole, evaluate);
}

/** Makes the function that works out the expression at one place of a map. */
export function bindExpression(at: string, expression: Expression, binding: Binding): Evaluate {
  return bindAt(expression, { ...binding, at, path: [], onRow: true });
}
