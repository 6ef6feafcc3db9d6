/** Judges from names and types alone whether code can touch a tracked type, so that most expressions are never parsed. */
import type { Word } from '../../c/grammar/words.js';
import type { Binding } from '../../c/typing/scopes.js';
import type { Skipping } from '../../c/skipping.js';
import type { Span } from '../../c/syntax/syntax.js';
import { holdsTracked, involves } from '../../c/types/derive.js';
import type { CType } from '../../c/types/types.js';
import type { Collector } from './collector.js';
import type { SiteSettings, UnitTables } from './model.js';

export const isInvolved = ({ type, enumeration }: Binding, { enumerators }: SiteSettings): boolean =>
  enumeration ? enumerators === true && enumeration.owned : involves(type);

/** `struct job j = { 1, 2 };` may initialise a tracked member without naming it. `struct job j = k;` cannot. */
export const takesTracked = (type: CType, braced: boolean): boolean => (braced ? holdsTracked(type) : involves(type));

/** For a name that is not declared here. */
const isSuspect = ({ sym, text }: Word, { lender, tracks, functions }: SiteSettings): boolean =>
  (lender?.suspects(sym) ?? tracks(text)) || functions?.get(text) !== undefined;

export function skippingPlainExpressions(
  { involvedMembers, wrappedMembers }: UnitTables,
  settings: SiteSettings,
): Skipping {
  return {
    name: (word, binding) =>
      binding
        ? !isInvolved(binding, settings)
        : !involvedMembers.get(word.sym) && !wrappedMembers.get(word.sym) && !isSuspect(word, settings),
    value: (type, braced) => !takesTracked(type, braced),
  };
}

/** Whether any of these tokens, which were not parsed, may have to do with a tracked type. */
export function mayTouch({ parser, tables, settings }: Collector, { first, last }: Span): boolean {
  let namesHolder = false;
  for (let position = first; position <= last; position++) {
    const word = parser.cursor.wordAt(position);
    if (word.kind === 'return' && involves(parser.returns)) return true;
    if (word.kind === '{' && namesHolder) return true;
    if (word.kind !== 'identifier') continue;
    const binding = parser.lookUp(word);
    if (binding ? isInvolved(binding, settings) : isSuspect(word, settings)) return true;
    if (tables.involvedMembers.get(word.sym)) return true;
    const type = binding?.kind === 'typedef' ? binding.type : tables.scopes.lookUpTag(word.sym)?.type;
    namesHolder ||= type !== undefined && holdsTracked(type);
  }
  return false;
}
