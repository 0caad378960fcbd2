import { FastLane, fitsFastLane } from './fast-lane.ts';
import type { Dialect, Lane, RecordSink, Track } from './lane.ts';
import { libraryLane } from './library-lane.ts';

export async function openLane(dialect: Dialect, track: Track, sink: RecordSink): Promise<Lane> {
  return fitsFastLane(dialect) ? new FastLane(dialect, track, sink) : libraryLane(dialect, track, sink);
}
