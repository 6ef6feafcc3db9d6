/** What becomes of an enum or a struct that has the type's name as its tag, or has no tag at all. */
import { cached } from '../../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Edit } from '../../../base/edit/apply.js';
import type { Sources, SourceToken } from '../../../c/lex/provenance.js';
import { enclosingCalls, inMacrosNamed } from '../../../c/outline/calls.js';
import { Outline } from '../../../c/outline/index.js';
import { isFault, textsOf } from '../../../c/outline/tree.js';
import { bare } from '../../../c/types/types.js';
import type { Respelled } from './bases.js';

export const baseNameOf = ({ base, blueprint }: Respelled): string => blueprint.names[base.qualifiers ? 'base' : 'raw'];

function tagOf({ variants }: Respelled): string | undefined {
  const base = bare(variants[0]!.type);
  return base.kind === 'record' ? base.structure.tag : base.kind === 'integer' ? base.enumeration?.tag : undefined;
}

/** Whether the block holds the body of an enum, and declares it as `T_raw`. */
const canNameEnum = ({ declaration, base, kind }: Respelled): boolean =>
  declaration.shape.body !== undefined && kind === 'integer' && !declaration.staysInPlace && !base.qualifiers;

/** The tokens that may spell the name as the tag of an enum, in any arm or through a macro. */
function usesAsTag(name: string, sources: Sources): SourceToken[] {
  const outline = Outline.of(sources);
  const textAround = (token: SourceToken) => sources.macroAt(token) ?? outline.pieceAt(token);
  // Only text that has the keyword is worth parsing.
  const withKeyword = new Set(sources.occurrencesOf('enum').map(textAround));
  const macros = new Map<string, boolean>();
  const bringsKeyword = (macro: string): boolean =>
    cached(macros, macro, () => inMacrosNamed([macro], sources).some((token) => sources.text(token) === 'enum'));
  return sources.occurrencesOf(name).filter((token) => {
    if ([...enclosingCalls(token, sources)].some((call) => bringsKeyword(call.name))) return true;
    const leaves = withKeyword.has(textAround(token)) ? outline.leavesAt(token) : [];
    return leaves.some((leaf) =>
      isFault(leaf) ? textsOf(sources, leaf.first - 1, token).includes('enum') : leaf.parent?.type === 'enum_specifier',
    );
  });
}

/**
 * In C++ a tag is a type name, so `enum colour` cannot stand beside a struct whose typedef is `colour`. The tag takes
 * the name of the base if nothing else spells it, and draws a warning otherwise.
 */
export function tagClash(sources: Sources, weak: Respelled): { edits: Edit[]; diagnostics: Diagnostic[] } {
  const { declaration } = weak;
  const { name, nameToken } = weak.variants[0]!;
  const { scalar } = weak.blueprint;
  if (tagOf(weak) !== name) return { edits: [], diagnostics: [] };
  const [use, ...others] = usesAsTag(name, sources);
  const isOwn = declaration.shape.body && declaration.shape.tokens.some(({ origin }) => origin === use);
  if (isOwn && others.length === 0 && (scalar ? canNameEnum(weak) : !declaration.staysInPlace))
    return { edits: [{ start: sources.start(use!), end: sources.end(use!), text: baseNameOf(weak) }], diagnostics: [] };
  if (scalar?.cxx) return { edits: [], diagnostics: [] };
  const message = `${name} is also the tag of its base, so the file will no longer compile as C++${scalar ? ' in struct form' : ''}`;
  return { edits: [], diagnostics: [diagnostic('tag-clash', message, sources.place(nameToken), { types: [name] })] };
}

/** Whether the enum would lose its name to `T_raw`, so that the scalar form must give it back. */
export const namesEnum = (weak: Respelled, tagEdits: readonly Edit[]): boolean =>
  weak.blueprint.switchable && canNameEnum(weak) && (tagEdits.length > 0 || tagOf(weak) === undefined);
