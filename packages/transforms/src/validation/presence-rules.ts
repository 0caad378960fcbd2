import { readBoolean } from '@rowpipe/text/values';
import { ANY, type Failure, failure, type RuleKind, type RuleKinds, type Subject } from './rule.ts';
import { cellText, isFilled, listed } from './values.ts';

/** Whether another field's value is among a rule's parameters, in which `null` stands for null and absent. */
function isAmong(value: unknown, wanted: readonly string[]): boolean {
  if (typeof value === 'boolean') return wanted.some((word) => readBoolean(word) === value);
  if (value === null || value === undefined) return wanted.some((word) => word.toLowerCase() === 'null');
  return wanted.includes(cellText(value) as string);
}

function byValue(word: 'when' | 'unless'): RuleKind {
  return {
    takes: [2, ANY],
    implicit: true,
    prepare: ({ parameters: [name, ...wanted] }) => ({
      open: (run) => {
        const other = run.other(name);
        const reason = `is required ${word} ${name} is ${wanted.join(' or ')}`;
        const failed = failure(reason, 'REQUIRED', { [word]: { field: name, values: wanted } });
        return (value, subject) =>
          isFilled(value) || isAmong(other(subject), wanted) !== (word === 'when') ? undefined : failed;
      },
    }),
  };
}

function byPresence(filled: boolean, howMany: 'some' | 'every'): RuleKind {
  return {
    takes: [1, ANY],
    implicit: true,
    prepare: ({ parameters }) => ({
      open: (run) => {
        const others = parameters.map((name) => run.other(name));
        const reason = `is required ${filled ? 'with' : 'without'} ${listed(parameters)}`;
        const failed = failure(reason, 'REQUIRED', {
          [filled ? 'with' : 'without']: parameters,
          all: howMany === 'every',
        });
        const applies = (subject: Subject): boolean => others[howMany]((other) => isFilled(other(subject)) === filled);
        return (value, subject) => (isFilled(value) || !applies(subject) ? undefined : failed);
      },
    }),
  };
}

function always(passes: (value: unknown) => boolean, failed: Failure): RuleKind {
  return { takes: [0, 0], implicit: true, prepare: () => (value) => (passes(value) ? undefined : failed) };
}

export const PRESENCE_RULES: RuleKinds = {
  required: always(isFilled, failure('is required', 'REQUIRED')),
  present: always((value) => value !== undefined, failure('is missing', 'MISSING')),
  filled: always((value) => value === undefined || isFilled(value), failure('must not be empty', 'REQUIRED')),
  required_if: byValue('when'),
  required_unless: byValue('unless'),
  required_with: byPresence(true, 'some'),
  required_with_all: byPresence(true, 'every'),
  required_without: byPresence(false, 'some'),
  required_without_all: byPresence(false, 'every'),
};
