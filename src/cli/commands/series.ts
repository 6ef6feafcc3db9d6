/** `--series`: writes the migration as patches, and changes no source. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { orElse, reasonOf } from '../../base/system/paths.js';
import { plan, type PlanOptions, type SeriesPatch } from '../../index.js';
import { failure } from '../../run/api/diagnostics.js';
import { withProgress } from '../report/progress.js';
import { count, visible } from '../report/text.js';
import { EXIT, printPaths, printPlan, tell } from './output.js';
import type { Settings } from './settings.js';

/** Writes all or none, and replaces no file. */
function save(folder: string, patches: readonly SeriesPatch[]): string[] {
  const paths: string[] = [];
  try {
    if (patches.length > 0) mkdirSync(folder, { recursive: true });
    for (const { name, bytes } of patches) {
      writeFileSync(join(folder, name), bytes, { flag: 'wx' });
      paths.push(join(folder, name));
    }
    return paths;
  } catch (error) {
    for (const path of paths) rmSync(path);
    throw failure('no-series', `cannot write into ${folder}: ${reasonOf(error)}`);
  }
}

export async function seriesCommand(options: PlanOptions, settings: Settings, folder: string): Promise<number> {
  const { format = 'diff', verbose } = settings;
  // `git am FOLDER/*.patch` would apply those too.
  if (orElse(() => readdirSync(folder), []).some((name) => name.endsWith('.patch')))
    throw failure('no-series', `${folder} holds patches already`);
  const planned = await withProgress((onProgress) => plan({ ...options, onProgress }));
  const paths = save(folder, planned.series ?? []);
  if (format === 'diff') printPaths(paths);
  else printPlan(planned, format, false);
  const done = `Wrote ${count(paths.length, 'patch', 'patches')}. To apply: git am ${visible(join(folder, '*.patch'))}`;
  const ending = paths.length > 0 ? done : planned.ok ? 'Nothing to change.' : 'Refused. Nothing was written.';
  tell({ diagnostics: planned.diagnostics, plan: planned, ending: [ending] }, verbose);
  return planned.ok ? EXIT.done : EXIT.refused;
}
