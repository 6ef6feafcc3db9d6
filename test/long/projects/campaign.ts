/** Judges a range of seeds. It goes on after a failure, prints a line for it, and keeps its project. */
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { PlanOptions } from '../../../src/index.js';
import { generate } from './generate.js';
import { type Finding, judge, type Tools, type Verdict } from './judge.js';
import { type Mode, type Recipe, recipeFor } from './recipe.js';
import { shrink } from './shrink.js';

export interface Campaign {
  readonly seeds: readonly number[];
  /** Whether to reduce each project that goes wrong, and keep the reduced one. */
  readonly shrinks: boolean;
  /** If given, each project has these features in place of the seed's own. */
  readonly features?: readonly string[];
  /** Each project has these modes as well as the seed's own. */
  readonly modes?: readonly Mode[];
  /** A folder for the work in hand. */
  readonly scratch: string;
  print(line: string): void;
}

export interface Tally {
  readonly failed: number[];
  refused: number;
  /** Combinations of options, in the projects that were not refused. */
  builds: number;
  excusedBuilds: number;
}

const findingsIn = ({ faults, excused }: Verdict) => (faults.length > 0 ? faults : excused);

export async function runCampaign(
  { seeds, shrinks, features, modes = [], scratch, print }: Campaign,
  tools: Tools,
): Promise<Tally> {
  const tally: Tally = { failed: [], refused: 0, builds: 0, excusedBuilds: 0 };
  const folder = join(scratch, 'seed');
  const trial = (recipe: Recipe) => {
    rmSync(folder, { recursive: true, force: true });
    return judge(generate(recipe), folder, tools);
  };
  let kept: string | undefined;

  for (const seed of seeds) {
    const own = recipeFor(seed);
    let recipe: Recipe = { ...own, features: features ?? own.features, modes: [...new Set([...own.modes, ...modes])] };
    let verdict = await trial(recipe);
    const isFailure = verdict.faults.length > 0;
    if (isFailure) tally.failed.push(seed);
    if (verdict.isRefused) tally.refused++;
    else tally.builds += generate(recipe).combinations.length;
    tally.excusedBuilds += verdict.excusedBuilds ?? 0;

    const [first] = findingsIn(verdict);
    if (!first) continue;
    if (shrinks) {
      recipe = await shrink(recipe, first, async (smaller) => findingsIn(await trial(smaller)));
      verdict = await trial(recipe);
    }
    kept ??= mkdtempSync(join(tmpdir(), 'strongify-projects-'));
    const place = join(kept, `${seed}`);
    cpSync(folder, place, { recursive: true, filter: (path) => !path.startsWith(join(folder, 'builds-')) });
    writeFileSync(join(place, 'report.txt'), reportOf(recipe, verdict));
    const kinds = new Set(findingsIn(verdict).map(kindOf));
    print(`seed ${seed} ${isFailure ? 'FAILED' : 'named'}: ${[...kinds].join(', ')}; kept in ${place}`);
  }
  return tally;
}

const kindOf = ({ kind, feature }: Finding) => (feature ? `${kind} in ${feature}` : kind);

function reportOf(recipe: Recipe, { faults, excused }: Verdict): string {
  return [
    `features: ${recipe.features.join(',')}`,
    `modes: ${recipe.modes.join(',')}`,
    `command: ${commandLine(generate(recipe).command)}`,
    ...faults.map((finding) => `FAILED: ${kindOf(finding)}: ${finding.detail}`),
    ...excused.map((finding) => `named: ${kindOf(finding)}: ${finding.detail}`),
    '',
  ].join('\n');
}

function commandLine({ types, spread, switchable, default: form, role, also, flags }: PlanOptions): string {
  return [
    'strongify',
    ...types.map((type) => `--type ${type}`),
    ...(spread ? ['--spread'] : []),
    ...(switchable ? ['--switchable'] : []),
    ...(form ? [`--default ${form}`] : []),
    ...Object.entries(role).map(([type, name]) => `--role ${type}=${name}`),
    ...also.map((more) => `--also=${JSON.stringify(more)}`),
    '--',
    ...flags.map((flag) => flag.replaceAll('"', '\\"')),
  ].join(' ');
}
