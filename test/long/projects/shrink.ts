/** Takes features and modes out of a recipe, for as long as it still goes wrong in the same way. */
import type { Finding } from './judge.js';
import type { Recipe } from './recipe.js';

export async function shrink(
  recipe: Recipe,
  { kind, feature }: Finding,
  findingsOf: (recipe: Recipe) => Promise<readonly Finding[]>,
): Promise<Recipe> {
  let smallest = recipe;
  const attempt = async (change: Partial<Recipe>) => {
    const smaller = { ...smallest, ...change };
    const findings = await findingsOf(smaller);
    if (findings.some((each) => each.kind === kind && each.feature === feature)) smallest = smaller;
  };
  if (feature) await attempt({ features: [feature] });
  for (const name of smallest.features.filter((each) => each !== feature))
    await attempt({ features: smallest.features.filter((each) => each !== name) });
  for (const mode of smallest.modes) await attempt({ modes: smallest.modes.filter((each) => each !== mode) });
  return smallest;
}
