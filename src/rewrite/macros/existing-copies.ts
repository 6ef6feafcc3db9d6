/**
 * Finds a copy of a macro that an earlier run has made, and that does what a new one would. It stands below each
 * definition, and is named after it: `SHOW_T` or `SHOW_raw`.
 */
import { cached, groupBy } from '../../base/collections.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { textsOf, tokensFrom } from '../../c/outline/tree.js';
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
