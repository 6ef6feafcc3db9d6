/** Orders the places that can touch a tracked type and are left as they are. */
import type { Unanalysed } from '../model.js';

/** In order of place, one for each line. */
export function inOrder(places: readonly Unanalysed[]): Unanalysed[] {
  const sorted = places.toSorted(({ place: a }, { place: b }) =>
    a.file.path === b.file.path ? a.offset - b.offset : a.file.path < b.file.path ? -1 : 1,
  );
  return sorted.filter(({ place }, i) => {
    const previous = sorted[i - 1]?.place;
    return (
      previous?.file.path !== place.file.path || /[\r\n]/.test(place.file.text.slice(previous.offset, place.offset))
    );
  });
}
