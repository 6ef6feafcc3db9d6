/** Where only C++ has the scalar form, the sources that it does not include are written as for a plain struct. */
import type { Typedef } from '../../src/c/types/types.js';
import type { Context } from './model.js';

/** Whether the text in which the token `at` is spelled must also compile with the type as a scalar. */
export function isSwitchableAt(at: number, strong: Typedef, cx: Context): boolean {
  const { sources, offset } = cx.site.excerpt;
  return cx.spelling(strong).isSwitchableIn(cx.outline.sources.file(sources[at - offset]!));
}
