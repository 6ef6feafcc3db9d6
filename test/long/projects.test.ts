/**
 * Random projects with several files and build options. Every combination of the options must behave as before, under
 * GCC and Clang, unless strongify named the place. To add a kind of code, see `projects/features/model.ts`.
 *
 *     STRONGIFY_SEED=5000 STRONGIFY_RUNS=2000    the seeds from 5000 to 6999
 *     STRONGIFY_SHRINK=1                         reduces each project that goes wrong
 *     STRONGIFY_FEATURES=x-macro,factor          gives every project just these features
 *     STRONGIFY_MODES=later,scalar               adds these modes to every project; see `projects/recipe.ts`
 *     STRONGIFY_ORIGINALS=30                     how many projects check the generator itself
 */
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { command, ROOT, scratch } from '../support/run.js';
import { describeWith, propertyRuns } from '../support/tools.js';
import { runCampaign } from './projects/campaign.js';
import { FEATURES } from './projects/features/index.js';
import { generate } from './projects/generate.js';
import type { Mode } from './projects/recipe.js';
import { toolchainIn } from './projects/toolchain.js';
import { validate } from './projects/validate.js';

/** A tool that refuses or lists everything must not pass. The allowance is for chance in a short run. */
const REFUSED = { share: 0.03, allowance: 2 };
const EXCUSED = { share: 0.08, allowance: 7 };

const { numRuns, seed: firstSeed } = propertyRuns(24);
const seedsOf = (count: number) => Array.from({ length: count }, (_, i) => firstSeed + i);
const print = (line: string) => void process.stdout.write(`${line}\n`);

describeWith(
  'gcc',
  'clang',
  'ld',
)('random projects', () => {
  it('are well defined, with all the features at once', { timeout: 3_600_000 }, async () => {
    const { outside } = scratch();
    const toolchain = toolchainIn(outside);
    for (const seed of seedsOf(Number(process.env.STRONGIFY_ORIGINALS ?? 1))) {
      const project = generate({ seed, features: Object.keys(FEATURES), modes: [] });
      expect.soft(await validate(project, join(outside, `${seed}`), toolchain), `seed ${seed}`).toEqual([]);
    }
  });

  it('behave as before in every combination of their options', { timeout: 86_400_000 }, async () => {
    // The bundle loads and runs faster than the sources do. `command` throws if it did not build.
    command();
    const { plan } = await import(join(ROOT, 'dist/index.js'));
    const { outside } = scratch();
    const { failed, refused, builds, excusedBuilds } = await runCampaign(
      {
        seeds: seedsOf(numRuns),
        shrinks: Boolean(process.env.STRONGIFY_SHRINK),
        features: process.env.STRONGIFY_FEATURES?.split(','),
        modes: process.env.STRONGIFY_MODES?.split(',') as Mode[] | undefined,
        scratch: outside,
        print,
      },
      { plan, toolchain: toolchainIn(outside) },
    );
    print(
      `${numRuns} seeds: ${failed.length} failed, ${refused} refused; ${excusedBuilds} of ${builds} builds excused`,
    );
    expect.soft(failed.join(' '), 'seeds that failed').toBe('');
    expect.soft(refused, 'refusals').toBeLessThanOrEqual(REFUSED.share * numRuns + REFUSED.allowance);
    expect.soft(excusedBuilds, 'excused builds').toBeLessThanOrEqual(EXCUSED.share * builds + EXCUSED.allowance);
  });
});
