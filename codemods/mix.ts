/**
 *     c = c + f;      c = add_C(c, C_(f) /* strongify: mix *\/);
 *
 * A mix of two types keeps its behaviour through an explicit conversion, unless a function is named for it.
 */
import { trackedTypedef } from '../src/c/types/derive.js';
import type { Treatment } from '../src/decide/mixes/model.js';
import { MIX_MARKER } from '../src/project/files/regions.js';
import { calling, enclosing } from './conversion.js';
import { ANY, fixed, wanting } from './support/model.js';
import type { Context, Offer } from './support/model.js';

export function mix(offer: Offer, treatment: Treatment, cx: Context): Offer {
  const { node } = offer;
  switch (treatment.kind) {
    case 'mark':
      cx.editor.comment(node, MIX_MARKER);
      return offer;
    case 'accept':
      return offer;
    case 'leave':
      cx.require(offer, ANY);
      return fixed(node, treatment.to);
    case 'convert': {
      cx.require(offer, wanting(treatment.from));
      const purpose = {
        kind: 'wrap',
        type: (trackedTypedef(treatment.to) ?? trackedTypedef(treatment.from))!.name,
      } as const;
      cx.editor.convert(node, enclosing(calling(treatment.through), purpose));
      return fixed(node, treatment.to);
    }
  }
}
