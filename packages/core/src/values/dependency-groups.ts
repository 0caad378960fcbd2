/**
 * Puts items, and all that they depend on, in an order in which dependencies come first. Items that depend on each
 * other share a group, and every other item has a group to itself. This is Tarjan's algorithm.
 */
export function dependencyGroups<T>(items: Iterable<T>, dependenciesOf: (item: T) => Iterable<T>): T[][] {
  const groups: T[][] = [];
  const open: T[] = [];
  /** Each item's place in `open`, or infinity once it has its group. */
  const places = new Map<T, number>();

  /** Gives the earliest open place that can be reached from the item. */
  const visit = (item: T): number => {
    const known = places.get(item);
    if (known !== undefined) return known;
    const place = open.push(item) - 1;
    places.set(item, place);
    let earliest = place;
    for (const dependency of dependenciesOf(item)) earliest = Math.min(earliest, visit(dependency));
    if (earliest < place) return earliest;
    const group = open.splice(place);
    for (const member of group) places.set(member, Number.POSITIVE_INFINITY);
    groups.push(group);
    return Number.POSITIVE_INFINITY;
  };

  for (const item of items) visit(item);
  return groups;
}
