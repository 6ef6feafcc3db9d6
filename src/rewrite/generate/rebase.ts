/** A type that was migrated on top of a weak one moves to that one's base when it is migrated too. */
import type { CType, Typedef } from '../../c/types/types.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { Sources } from '../../c/lex/provenance.js';
import { rawCasts, type RawName, rawUses, trackedAncestor, unqualifiedName } from './base.js';
import type { Range } from './declaration.js';
import type { ExistingBlock } from './existing.js';
import type { Blueprint } from './blueprint.js';
import type { Edit } from '../../base/edit/apply.js';
import { isIdentifier } from './text.js';

export interface Resolver {
  readonly sources: Sources;
  readonly rawName: RawName;
  tracked(name: string): Typedef | undefined;
}

/** The one word, a macro, by which a block names its base. */
function spelledBase({ names }: Blueprint, { base, parts }: ExistingBlock): string | undefined {
  if (base !== names.raw && base !== names.base) return isIdentifier(base) ? base : undefined;
  const tokens = parts.get(base === names.raw ? 'raw' : 'base')?.tokens;
  return tokens?.length === 4 ? tokens[1]!.text : undefined;
}

/** The patches to the file that declares `typedef`, which is already migrated. */
export function rebase(
  { sources, rawName, tracked }: Resolver,
  plan: Blueprint,
  typedef: Typedef,
): Edit[] | Diagnostic {
  const file = sources.file(typedef.nameToken);
  const at = sources.start(typedef.nameToken);
  const holds = ({ start, end }: Range): boolean => start <= at && at < end;
  const block = plan.blocks.find((other) => other.file === file && holds(other.region));
  const invocation = plan.invocations.find((other) => other.file === file && holds(other));
  const tokens = block?.statements.flatMap((statement) => statement.tokens) ?? (invocation ? [invocation.base] : []);
  const casts = rawCasts(tokens, tracked, rawName);

  let base: CType = typedef.type;
  while (base.kind === 'named' && [plan.names.raw, plan.names.base].includes(base.typedef.name))
    base = base.typedef.type;
  if (base.kind !== 'named') return block ? [...casts, ...rawUses(sources, base, file, block.region, rawName)] : casts;
  const ancestor = trackedAncestor(base);
  if (!ancestor) return casts;

  const { name } = base.typedef;
  const isSpelled = tokens.some(({ text }) => text === name);
  const old = isSpelled ? name : block ? spelledBase(plan, block) : invocation?.base.text;
  const text = unqualifiedName(base, rawName)!;
  const uses = tokens.filter((token) => token.text === old).map((token) => ({ ...token, text }));
  if (uses.length > 0) return uses;
  const message = `${plan.name} is built on ${name}, which its block does not name`;
  return diagnostic('unreadable-block', message, { file, offset: at }, { types: [ancestor.name] });
}
