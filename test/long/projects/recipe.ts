/** What a seed chooses: the features of a project, and how strongify is run on it. Shrinking takes things out of it. */
import { FEATURES, SPREADABLE } from './features/index.js';
import { randomFor } from './random.js';

export type Mode = 'spread' | 'switchable' | 'roles' | 'also' | 'scalar' | 'later';

export interface Recipe {
  readonly seed: number;
  /** A feature gives the same text for a seed, whichever others stand beside it. */
  readonly features: readonly string[];
  readonly modes: readonly Mode[];
}

const SHARES = { spread: 0.35, switchable: 0.25, roles: 0.3, also: 0.1 };
/** With `scalar` the type's default is its base. With `later` the clients arrive after the migration, and are caught up. */
const SHARES_OF_STEPS = { scalar: 0.2, later: 0.3 };

export function recipeFor(seed: number): Recipe {
  const { chance, shuffled, between } = randomFor(seed, 'recipe');
  const modes = (Object.keys(SHARES) as Mode[]).filter((mode) => chance(SHARES[mode]));
  const wanted = modes.includes('spread') ? shuffled(SPREADABLE).slice(0, 2) : [];
  const features = [...new Set([...wanted, ...shuffled(Object.keys(FEATURES))])].slice(0, between(4, 6));
  const steps = randomFor(seed, 'steps');
  modes.push(...(Object.keys(SHARES_OF_STEPS) as Mode[]).filter((mode) => steps.chance(SHARES_OF_STEPS[mode])));
  return { seed, features: shuffled(features), modes };
}
