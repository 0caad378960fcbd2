#!/usr/bin/env node
import { main } from '@rowpipe/cli';
import { version } from '../package.json';

void main(process.argv.slice(2), version);
