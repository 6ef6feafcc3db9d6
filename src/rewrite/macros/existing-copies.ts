/**
 * Finds a copy of a macro that an earlier run has made, and that does what a new one would. It stands below each
 * definition, and is named after it: `SHOW_T` or `SHOW_raw`.
 */
import { cached, groupBy } from '../../base/collections.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { textsOf, tokensFrom } from '../../c/outline/tree.js';
import { WeakCode } from '../../read/migrated/weak-code.js';
import type { Quotation, Survey } from '../../read/model.js';
import type { Decisions } from '../decisions.js';
import type { Tally } from '../votes/tally.js';
import { type Vote, wantsEdit } from '../votes/votes.js';

/** What the new copy would be. */
export interface Wanted {
  readonly votes: ReadonlyMap<SourceToken, Vote | undefined>;
  /** The names of the parameters that it takes as strings, with those of the strings. */
  readonly strings: (macro: Macro) => ReadonlyMap<string, string>;
  /** The definitions that its invocations expand. Nothing is known of what the others would need. */
  readonly expanded: ReadonlySet<Macro>;
}

export const quotedName = (parameter: string): string =>
  `${parameter === '__VA_ARGS__' ? 'arguments' : parameter}_text`;

const siblings = new WeakMap<Sources, Map<Macro['file'], Macro[]>>();

/** The macros in the same `#if` arm that are named like copies of this one. */
function copiesOf(macro: Macro, sources: Sources): Macro[] {
  const inFile =
    cached(siblings, sources, () => groupBy(sources.definitions, ({ file }) => file)).get(macro.file) ?? [];
  const arm = sources.armAt(macro.nameToken);
  return inFile.filter(({ name, nameToken }) => name.startsWith(`${macro.name}_`) && sources.armAt(nameToken) === arm);
}

function newText(macro: Macro, { votes, strings }: Wanted, sources: Sources): string {
  const names = strings(macro);
  const body = tokensFrom(macro.bodyStart, macro.bodyEnd).map((token) => {
    const edit = votes.get(token)?.edit;
    const isQuoted = (hash: SourceToken): boolean => sources.text(hash) === '#' && names.has(sources.text(hash + 1));
    const own = isQuoted(token) ? names.get(sources.text(token + 1))! : isQuoted(token - 1) ? '' : sources.text(token);
    const passed = votes.get(token - 1)?.edit?.redirect?.arguments ?? '';
    return (edit?.before ?? '') + (edit?.redirect?.name ?? edit?.text ?? own) + passed + (edit?.after ?? '');
  });
  return `${[...names.values(), ...(macro.parameters ?? [])].join()}:${body.join('')}`;
}

const textOf = ({ parameters = [], bodyStart, bodyEnd }: Macro, sources: Sources): string =>
  `${parameters.join()}:${textsOf(sources, bodyStart, bodyEnd).join('')}`;

/**
 * The quotations of macros whose copy differs only in being passed the string. Weak code can use that copy for any
 * argument, if it unwraps the argument: `SHOW(t)` becomes `SHOW_T("t", value_T(t))`.
 */
export function servedByCopies(exact: readonly Quotation[], survey: Survey): Quotation[] {
  const { sources, functions } = survey;
  if (!WeakCode.of(survey).isPending) return [];
  const bodyOf = ({ bodyStart, bodyEnd }: Macro): string[] => textsOf(sources, bodyStart, bodyEnd);
  const isServed = (macro: Macro): boolean => {
    const body = bodyOf(macro);
    const withStrings = body.join(' ').replace(/(?<!#)# (\w+)/g, (_, name: string) => quotedName(name));
    return (
      !body.some((word) => functions.get(word)) &&
      copiesOf(macro, sources).some((copy) => bodyOf(copy).join(' ') === withStrings)
    );
  };
  const known = new Map<Macro, boolean>();
  return exact.filter(
    ({ macro, operator, text }) => operator === '#' && text.length === 1 && cached(known, macro, () => isServed(macro)),
  );
}

export function existingCopy(name: string, wanted: Wanted, votes: Tally, decisions: Decisions): string | undefined {
  const { sources } = decisions.survey;
  if (decisions.migrated.size === 0) return undefined;
  const isUnedited = ({ bodyStart, bodyEnd }: Macro): boolean =>
    tokensFrom(bodyStart, bodyEnd).every((token) => !votes.on(token).some(wantsEdit));
  const fits = (macro: Macro, copy: Macro): boolean => {
    // A twin is the macro as it was, with the parentheses that the migration has moved since.
    const needless = copy.name === `${name}_raw` && wanted.strings(macro).size === 0 ? /[\s()]/g : /\s/g;
    return (
      isUnedited(copy) &&
      textOf(copy, sources).replace(needless, '') === newText(macro, wanted, sources).replace(needless, '')
    );
  };
  const [first = [], ...others] = [...wanted.expanded].map((macro) =>
    copiesOf(macro, sources).flatMap((copy) => (fits(macro, copy) ? copy.name : [])),
  );
  const files = new Set([...wanted.expanded].map(({ file }) => file));
  const inOtherArms = sources.definitionsOf(name).filter((macro) => files.has(macro.file));
  const isEverywhere = (copy: string): boolean =>
    others.every((names) => names.includes(copy)) &&
    inOtherArms.every((macro) => copiesOf(macro, sources).some((each) => each.name === copy));
  return first.find(isEverywhere);
}
