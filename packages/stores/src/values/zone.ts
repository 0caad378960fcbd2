import { invalidOption } from '@rowpipe/core';
import type { Zone } from './fit-time.ts';

const DAY = 86_400_000;

/** An IANA time zone, such as `Europe/Berlin`. */
export async function loadZone(owner: string, name: string): Promise<Zone> {
  const { Info } = await import('luxon');
  const zone = Info.normalizeZone(name);
  if (!zone.isValid) throw invalidOption(owner, `timeZone "${name}" is unknown`, 'Use a name such as Europe/Berlin.');
  const toWallClock = (instant: number): number => instant + Math.round(zone.offset(instant) * 60) * 1000;
  return {
    toWallClock,
    toInstant(wallClock) {
      const offsets = new Set([wallClock - DAY, wallClock + DAY].map((near) => toWallClock(near) - near));
      const instants = [...offsets].map((offset) => wallClock - offset).filter((one) => toWallClock(one) === wallClock);
      return instants.length === 1 ? instants[0] : undefined;
    },
  };
}
