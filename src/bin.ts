#!/usr/bin/env node
import { version } from '../package.json';

// From Node 22 on, what is loaded after this is compiled once and kept for later runs.
(process.getBuiltinModule('node:module') as { enableCompileCache?(): unknown }).enableCompileCache?.();

void import('@rowpipe/cli').then(({ main }) => main(process.argv.slice(2), version));
