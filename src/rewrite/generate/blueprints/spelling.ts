/** Tells the codemods how to write a type's conversions, operations and initialisers. */
import { type Affixes, calling as call, type Spelling } from '../../../../codemods/support/spelling.js';
import { cached } from '../../../base/collections.js';
import type { Project, SourceFile } from '../../../project/model.js';
import { type Blueprint, type Blueprints, differenceOf } from './blueprint.js';
import { mayBeReadByCxx } from './forms.js';
import type { NameKind } from './names.js';
import { allows, allowsIdiom } from '../kinds.js';
import type { Style } from '../model.js';

export function spellingOf(blueprint: Blueprint, all: Blueprints, style: Style, project: Project): Spelling {
  const { names, switchable, kinds, role, library } = blueprint;
  const nameOf = (kind: NameKind) => (library?.has(kind) === false ? undefined : names[kind]);
  const difference = differenceOf(blueprint, all)?.typedefs[0];
  const isBlock = !blueprint.asMacro && blueprint.invocations.length === 0;
  const between = { before: `${names.open} `, after: ` ${names.close}` };
  const isScalarInC = blueprint.scalar?.default !== undefined;
  const plain = {
    member: { before: '', after: `.${names.field}` },
    initialiser: { before: '{ ', after: ' }' },
    literal: { before: `(${names.type}){ `, after: ' }' },
  };
  const forBoth = {
    member: call(names.member),
    initialiser: kinds.has('array') || kinds.has('record') ? between : call(names.initialiser),
    literal: kinds.has('array') ? { ...between, before: `(${names.type})${between.before}` } : call(names.literal),
  };
  const affixes = (kind: keyof typeof plain): Affixes =>
    !switchable ? plain[kind] : isScalarInC ? forBoth[kind] : { ...forBoth[kind], plain: plain[kind] };
  const shared = new Map<SourceFile, boolean>();
  return {
    wrap: names.wrap,
    wrapOfName: (switchable && !kinds.has('array') ? nameOf('typed') : undefined) ?? names.wrap,
    unwrap: names.unwrap,
    raw: names.raw,
    memberName: names.field,
    readsMember: style.unwrap === 'member',
    switchable,
    isSwitchableIn: (file) => switchable && (isScalarInC || cached(shared, file, () => mayBeReadByCxx(project, file))),
    isScalarInC,
    mayAlias: library?.mayAlias ?? true,
    operation: (operation) =>
      [...kinds].every((kind) => allows(kind, role, operation)) ? nameOf(operation) : undefined,
    idiom: (idiom) =>
      isBlock && [...kinds].every((kind) => allowsIdiom(kind, role, idiom)) ? nameOf(idiom) : undefined,
    scale: role?.kind === 'quantity' ? names.scale : undefined,
    point: difference && { difference, add: names.add, sub: names.sub, diff: names.diff },
    member: affixes('member'),
    initialiser: affixes('initialiser'),
    literal: affixes('literal'),
  };
}
