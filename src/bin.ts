#!/usr/bin/env node
import module from 'node:module';
import { version } from '../package.json';

// From Node 22 on, what is loaded after this is compiled once and kept for later runs.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();

void import('@rowpipe/cli').then(({ main }) => main(process.argv.slice(2), version));
