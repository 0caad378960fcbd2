import type { DatabaseEnd } from './database-end.ts';

/** Databases that are open already, such as a snapshot or a transaction that several copies share. */
export interface LentEnds {
  readonly source?: DatabaseEnd;
  readonly target?: DatabaseEnd;
}

/** A symbol stays with the options wherever they are spread, and is no option itself. */
const LENT = Symbol('lent ends');

/** The options of a copy that uses these ends in place of opening its locations. */
export const lendEnds = <T extends object>(options: T, ends: LentEnds): T => ({ ...options, [LENT]: ends });

export const lentEnds = (options: object): LentEnds => Reflect.get(options, LENT) ?? {};
