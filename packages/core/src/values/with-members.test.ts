import { expect, test } from 'vitest';
import { withMembers } from './with-members.ts';

test('decorates a frozen object', () => {
  const original = Object.freeze({ name: 'a', save: (): string => 'old', close: () => 'closed' });
  const decorated = withMembers(original, { save: () => 'new' });
  for (const one of [decorated, { ...decorated }])
    expect([one.name, one.save(), one.close()]).toEqual(['a', 'new', 'closed']);
});

test('keeps the class, private fields and properties of the original', () => {
  class Counter {
    step = 1;
    #count = 0;
    next(): number {
      this.#count += this.step;
      return this.#count;
    }
  }
  const decorated = withMembers(new Counter(), {});
  decorated.step = 2;
  expect([decorated.next(), decorated instanceof Counter, 'next' in decorated]).toEqual([2, true, true]);
});
