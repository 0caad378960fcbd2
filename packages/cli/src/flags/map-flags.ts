import { RowpipeError } from '@rowpipe/core';
import { type SourceMap, sourceMap } from '@rowpipe/jobs/source-map';
import { findConfig, openProject } from '@rowpipe/runner/config';
import type { Command } from 'commander';
import { type FlagGroup, givenFlags } from './flag-group.ts';

interface MapFlags {
  readonly map?: string;
  readonly config?: string;
  readonly prefix?: string;
  readonly loopSymbol?: string;
  readonly strictHeaders?: boolean;
}

export const MAP_FLAGS: FlagGroup = {
  heading: 'Source maps',
  flags: [
    { flag: '--map <file>', help: 'a JSON source map, which says where each field comes from' },
    { flag: '--prefix <text>', help: "what stands before the table names of the map's query" },
    { flag: '--loop-symbol <sign>', help: "what stands for each item in the map's paths; * by default" },
    { flag: '--config <file>', help: "the project with the map's functions and models; by default the nearest" },
    { flag: '--strict-headers', help: 'fail if the source lacks a column of the map' },
  ],
};

/** The source map that the flags name, if any. */
export async function mapOfFlags(command: Command): Promise<SourceMap | undefined> {
  const flags = givenFlags<MapFlags>(command, MAP_FLAGS);
  const { map, config, ...options } = flags;
  if (map === undefined) {
    const [stray] = Object.keys(flags);
    if (stray) throw new RowpipeError('INVALID_OPTION', `options.${stray} needs options.map`);
    return undefined;
  }
  const file = config ?? findConfig();
  const { functions, models } = file === undefined ? {} : (await openProject(file)).config;
  return sourceMap(map, { ...options, functions, models });
}
