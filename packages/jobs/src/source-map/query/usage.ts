import { foldName } from '@rowpipe/core';
import { LOOP } from '@rowpipe/transforms/paths';
import { pathsRead } from '../mapping/source-names.ts';
import { leavesOf, type MapNode, type Path } from '../syntax/tree.ts';

const isPosition = (segment: string): boolean => segment === LOOP || /^\d+$/.test(segment);

/** How a map uses the names at one level of the source. */
export class Usage {
  readonly #paths: readonly Path[];

  static of(root: MapNode): Usage {
    return new Usage(leavesOf(root).flatMap((expression) => pathsRead(expression, (path) => !path.includes(''))));
  }

  private constructor(paths: readonly Path[]) {
    this.#paths = paths;
  }

  #after(name: string): Path[] {
    return this.#paths
      .filter((path) => path.length > 1 && foldName(path[0]) === foldName(name))
      .map((path) => path.slice(1));
  }

  /** Whether paths go through the name, and none of them with a loop or a position. */
  isSingle(name: string): boolean {
    const rests = this.#after(name);
    return rests.length > 0 && !rests.some(([next]) => isPosition(next));
  }

  inside(name: string): Usage {
    return new Usage(this.#after(name).map((rest) => (isPosition(rest[0]) ? rest.slice(1) : rest)));
  }
}
