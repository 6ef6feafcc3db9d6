#!/usr/bin/env node
import { load } from '../dist/launch.js';

process.exitCode = await load().main(process.argv.slice(2));
