#!/usr/bin/env node
import { main } from '@rowpipe/cli';

void main(process.argv.slice(2));
