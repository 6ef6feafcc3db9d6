/**
 * A mix of two types keeps its behaviour through an explicit conversion, unless `--convert` names a function for it.
 *
 *     typedef int C; typedef int F;
 *     void g(C c, F f) {
 *       c = f;  =>  c = C_(value_F(f)) /* strongify: mix *\/;
 *     }
 */
import { trackedTypedef } from '../src/c/types/derive.js';
import { shownOf } from '../src/decide/mixes/in-macros.js';
import type { Treatment } from '../src/decide/mixes/model.js';
import { MIX_MARKER } from '../src/project/files/markers.js';
import { enclosing } from './conversion.js';
import { ANY, type Context, fixed, type Offer, wanting } from './support/model.js';
import { calling } from './support/spelling.js';

export function mix(offer: Offer, treatment: Treatment, cx: Context): Offer {
  const { node } = offer;
  switch (treatment.kind) {
    case 'mark':
      cx.editor.comment(shownOf(node), MIX_MARKER, treatment.inMacro);
      return offer;
    case 'accept':
      return offer;
    case 'leave':
      cx.require(offer, ANY);
      return fixed(node, treatment.to);
    case 'convert': {
      cx.require(offer, wanting(treatment.from));
      const { name } = (trackedTypedef(treatment.to) ?? trackedTypedef(treatment.from))!;
      cx.editor.convert(node, enclosing(calling(treatment.through), { kind: 'wrap', type: name }));
      return fixed(node, treatment.to);
    }
  }
}
