/** Finds the nearest of many folders, by looking at the folders above the start and not at every candidate. */
import { upFrom } from '../../base/system/paths.js';

export type Nearest = (start: string) => string | undefined;

/** A folder and those above it. The empty name stands above all the drives of Windows. */
const chainOf = (folder: string): string[] => [...upFrom(folder), ''];

/** Nearest as `distance` has it: the fewest steps up, and then down. Ties go by `bonus`, below 1, then by order. */
export function nearestAmong(folders: readonly string[], bonus = (_folder: string) => 0): Nearest {
  const bestBelow = new Map<string, { folder: string; cost: number }>();
  for (const folder of new Set(folders)) {
    for (const [steps, above] of chainOf(folder).entries()) {
      const cost = steps - bonus(folder);
      if (cost < (bestBelow.get(above)?.cost ?? Infinity)) bestBelow.set(above, { folder, cost });
    }
  }
  return (start) => chainOf(start).flatMap((above) => bestBelow.get(above)?.folder ?? [])[0];
}
