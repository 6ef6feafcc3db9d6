// Writes docs/diagnostics.md from the catalogue in src/base/diagnostics. With --print, prints it instead.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const SECTIONS = {
  usage: 'The command',
  project: 'Finding the project',
  preprocess: 'Preprocessing',
  check: 'Parsing and checking',
  generate: 'Generated code',
  migration: 'Rewriting',
  verify: 'Verification',
  write: 'Writing',
  merge: 'Merging',
};

const INTRODUCTION = `<!-- Generated from src/base/diagnostics by \`npm run docs\`. -->

# Diagnostics

Each message has the form \`file:line:column: severity: message [id]\`, and is followed by the source line and by what to
do next. Look its id up here to learn more. Ids are stable. Only an error changes the exit status, and the severity given
here is the usual one.
`;

async function load(name) {
  const entryPoints = [fileURLToPath(new URL(`../src/base/diagnostics/${name}.ts`, import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return (await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`))[name];
}

const entry = ([id, { severity, meaning }]) =>
  `### ${id}\n\n*${severity[0].toUpperCase()}${severity.slice(1)}.* ${meaning}\n`;

const parts = [INTRODUCTION];
for (const [name, title] of Object.entries(SECTIONS))
  parts.push(`## ${title}\n`, ...Object.entries(await load(name)).map(entry));

const page = parts.join('\n');
if (process.argv.includes('--print')) process.stdout.write(page);
else writeFileSync(new URL('../docs/diagnostics.md', import.meta.url), page);
