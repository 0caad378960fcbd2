import { expect, test } from 'vitest';
import { dependencyGroups } from './dependency-groups.ts';

const groupsOf = (graph: Record<string, string>) =>
  dependencyGroups(Object.keys(graph), (name) => graph[name]).map((group) => group.join(''));

test('dependencies come first, and other items keep their order', () => {
  expect(groupsOf({ a: 'cb', b: 'c', c: '', d: '', e: 'e' })).toEqual(['c', 'b', 'a', 'd', 'e']);
});

test('cycles that touch are one group, after what they need and before what needs them', () => {
  expect(groupsOf({ z: 'a', a: 'bd', b: 'ce', c: 'a', d: 'c', e: 'f', f: 'e' })).toEqual(['ef', 'abcd', 'z']);
});
