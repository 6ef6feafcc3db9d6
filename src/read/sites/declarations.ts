/** Turns the declarations that the parser reports into items, and into records of linkage. */
import type { Declared } from '../../c/parse/declarators.js';
import type { Specifiers } from '../../c/parse/specifiers.js';
import type { Declaration, Declarator, Linked } from '../../c/syntax/syntax.js';
import { involves } from '../../c/types/derive.js';
import type { Structure } from '../../c/types/types.js';
import type { Collector } from './collector.js';
import { slotIn } from './slots.js';

function touchesTracked({ specified, type, initialiser, attributes }: Declared): boolean {
  const isCleanedUp = attributes.some(({ calls }) => calls && involves(calls));
  return slotIn(specified) !== undefined || initialiser !== undefined || involves(type) || isCleanedUp;
}

function declaratorOf(declared: Declared, { typeFirst, typeLast }: Specifiers): Declarator {
  const { first, last, word, nameAt, type, specified, bitField, attributes, initialiser, inference, typedef } =
    declared;
  const slot = slotIn(specified);
  const aligned = slot?.aligned ? { first: typeFirst, last: typeLast } : undefined;
  const name = word?.text;
  return {
    first,
    last,
    name,
    nameAt,
    type,
    specified,
    slot,
    aligned,
    bitField,
    attributes,
    initialiser,
    inference,
    typedef,
  };
}

/** Undefined if the declaration, which ends at `last`, has nothing to do with a tracked type. */
export function declarationItem(
  context: Declaration['context'],
  specifiers: Specifiers,
  all: readonly Declared[],
  last: number,
  structure: Structure | undefined,
): Declaration | undefined {
  if (!all.some(touchesTracked)) return undefined;
  return {
    kind: 'declaration',
    first: specifiers.first,
    last,
    context,
    constant: context === 'file' || specifiers.constant,
    specifiers: { first: specifiers.first, last: specifiers.last },
    structure,
    typedefAt: specifiers.typedefAt,
    declarators: all.map((declared) => declaratorOf(declared, specifiers)),
  };
}

export function linkedAt(
  { stream, parser, settings, construct: { owned }, reading }: Collector,
  nameAt: number,
  { type, linkage, defines, attributes }: Pick<Declared, 'type' | 'linkage' | 'defines' | 'attributes'>,
  implicit: boolean,
): Linked {
  const name = parser.cursor.wordAt(nameAt).text;
  const nameToken = stream.spelledAt(nameAt);
  const origin = stream.origin(nameAt);
  // After `#define open debug_open`, the name is all that a macro without arguments expands to.
  const isRenamed =
    origin !== nameToken &&
    stream.origin(nameAt + 1) === origin + 1 &&
    (nameAt === 0 || stream.origin(nameAt - 1) !== origin);
  const renames = isRenamed ? stream.sources.text(origin) : undefined;
  const privateTo = linkage === 'internal' ? settings.mainFile : undefined;
  return { name, renames, type, privateTo, definition: defines, implicit, attributes, nameToken, owned, reading };
}
