import type { FlagGroup } from './flag-group.ts';

export const PROJECT_FLAGS: FlagGroup = {
  heading: 'Project',
  flags: [
    { flag: '--config <file>', help: "the project's config, or its folder; by default the nearest rowpipe.config.ts" },
  ],
};
