import { nearestName, suggestName } from '@rowpipe/core';
import { classNames, firstRegistered } from '../class-names.ts';
import { Mistake } from './mistakes.ts';
import type { Argument, Call, Expression, External, Operator } from './tree.ts';

const FUNCTIONS = ['compare', 'int', 'float', 'now', 'concat', 'external'];
const OPERATORS = new Map<string, Operator>([
  ['=', '=='],
  ['<>', '!='],
  ...(['==', '!=', '===', '!==', '<', '<=', '>', '>='] as const).map((sign): [string, Operator] => [sign, sign]),
]);

type AsField = (text: string) => Expression;

const bare = (text: string): Argument => ({ kind: 'text', text, quoted: false });
const wordOf = (argument: Argument | undefined): string => (argument?.kind === 'text' ? argument.text.trim() : '');

/** By `Class.method`, or by the method's name alone. */
export type Externals = Readonly<Record<string, (...values: never[]) => unknown>>;

function findExternal(functions: Externals, className: string, method: string): External {
  const names = [...classNames(className).map((name) => `${name}.${method}`), method];
  const found = firstRegistered(functions, names) as ((...values: unknown[]) => unknown) | undefined;
  if (found) return (data, values) => found(data, ...values);
  const nearest = names.map((name) => nearestName(name, Object.keys(functions))).find(Boolean);
  const hint = nearest ? `Did you mean "${nearest}"?` : 'Add it to "functions".';
  throw new Mistake(`~external calls "${names[0]}", which is not registered. ${hint}`);
}

/** An argument that can only be a field. Quotes let its name have commas and brackets. */
function field(argument: Argument, asField: AsField): Argument {
  if (argument.kind === 'expression') return argument;
  return { kind: 'expression', expression: asField(wordOf(argument) || '@') };
}

function compareCall(given: readonly Argument[], asField: AsField): Call {
  if (![2, 3, 5].includes(given.length)) {
    throw new Mistake(
      `~compare has ${given.length} arguments. Write ~compare(field,value,operator,true_value,false_value)`,
    );
  }
  const [left, right, sign = bare('=='), yes = bare('true'), no = bare('false')] = given;
  const operator = OPERATORS.get(wordOf(sign));
  if (operator) return { name: 'compare', operator, arguments: [field(left, asField), right, yes, no] };
  const known = [...OPERATORS.keys()].join(' ');
  throw new Mistake(`the third argument of ~compare, "${wordOf(sign)}", is none of the operators ${known}`);
}

/** Checks the arguments of a function call. */
export function checkCall(name: string, given: readonly Argument[], asField: AsField, functions: Externals): Call {
  switch (name) {
    case 'int':
    case 'float':
      if (given.length > 1) throw new Mistake(`~${name} takes one field at most`);
      return { name, arguments: given.map((argument) => field(argument, asField)) };
    case 'compare':
      return compareCall(given, asField);
    case 'now':
      if (given.length > 1) throw new Mistake('~now takes one format at most');
      return { name, arguments: [], format: wordOf(given[0]) || 'Y-m-d H:i:s' };
    case 'concat':
      if (given.length === 0) throw new Mistake('~concat needs an argument');
      return { name, arguments: given };
    case 'external': {
      const [className, method] = [wordOf(given[0]), wordOf(given[1])];
      if (!className || !method) throw new Mistake('~external needs the names of a class and a method');
      return { name, arguments: given.slice(2), call: findExternal(functions, className, method) };
    }
    default:
      throw new Mistake(`there is no function ~${name}. ${suggestName(name, FUNCTIONS)}`);
  }
}
