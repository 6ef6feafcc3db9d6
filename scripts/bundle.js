// Bundles the command line, the library and every `*-worker.ts` into dist/, one flat folder, so that a
// module finds a worker as `new URL('./NAME-worker.js', import.meta.url)`. Dynamic imports become chunks of their own.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

/** A command that is still running may yet load a chunk of the build before. */
const GRACE_MS = 30 * 60 * 1000;

const workers = readdirSync(join(root, 'src'), { recursive: true }).filter((name) => name.endsWith('-worker.ts'));
const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    index: 'src/index.ts',
    cli: 'src/cli/main.ts',
    ...Object.fromEntries(workers.map((name) => [basename(name, '.ts'), join('src', name)])),
  },
  outdir: dist,
  bundle: true,
  // These are native. The rest are copied in, since finding and loading their files slows every start.
  external: ['tree-sitter', 'tree-sitter-c'],
  mainFields: ['module', 'main'],
  chunkNames: 'chunk-[hash]',
  splitting: true,
  format: 'esm',
  // The CommonJS packages among them ask for Node's own modules with `require`.
  banner: {
    js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
  },
  metafile: true,
  platform: 'node',
  target: 'node20',
  write: false,
  logLevel: 'warning',
}).catch(() => process.exit(1));

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const licences = [...packages].sort().map((folder) => {
  const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(join(root, folder, file), 'utf8').trim()}\n`;
});
outputFiles.push({ path: join(dist, 'third-party-licences.txt'), contents: licences.join(`\n${'-'.repeat(80)}\n\n`) });

// Chunks are named by their content and land before the entries that import them, each by a rename:
// whoever starts the command meanwhile gets one whole build.
const isChunk = (path) => basename(path).startsWith('chunk-');
mkdirSync(dist, { recursive: true });
for (const { path, contents } of outputFiles.toSorted((a, b) => isChunk(b.path) - isChunk(a.path))) {
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, contents);
  renameSync(temporary, path);
}

for (const path of readdirSync(dist)
  .map((name) => join(dist, name))
  .filter(isChunk)) {
  const written = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (written < Date.now() - GRACE_MS) rmSync(path, { force: true });
}
