/** Tells the codemods how to write a type's conversions, operations and initialisers. */
import { calling as call, type Spelling } from '../../../../codemods/support/spelling.js';
import { type Blueprint, type Blueprints, differenceOf } from './blueprint.js';
import type { NameKind } from './names.js';
import { allows, allowsIdiom } from '../kinds.js';
import type { Style } from '../model.js';

export function spellingOf(blueprint: Blueprint, all: Blueprints, style: Style): Spelling {
  const { names, switchable, kinds, role, library } = blueprint;
  const nameOf = (kind: NameKind) => (library?.has(kind) === false ? undefined : names[kind]);
  const difference = differenceOf(blueprint, all)?.typedefs[0];
  const isBlock = !blueprint.asMacro && blueprint.invocations.length === 0;
  const between = { before: `${names.open} `, after: ` ${names.close}` };
  const affixes = switchable
    ? {
        member: call(names.member),
        initialiser: kinds.has('array') || kinds.has('record') ? between : call(names.initialiser),
        literal: kinds.has('array') ? { ...between, before: `(${names.type})${between.before}` } : call(names.literal),
      }
    : {
        member: { before: '', after: `.${names.field}` },
        initialiser: { before: '{ ', after: ' }' },
        literal: { before: `(${names.type}){ `, after: ' }' },
      };
  return {
    wrap: names.wrap,
    wrapOfName: (switchable && !kinds.has('array') ? nameOf('typed') : undefined) ?? names.wrap,
    unwrap: names.unwrap,
    raw: names.raw,
    memberName: names.field,
    readsMember: style.unwrap === 'member',
    switchable,
    isScalarInC: blueprint.scalar?.default !== undefined,
    mayAlias: library?.mayAlias ?? true,
    operation: (operation) =>
      [...kinds].every((kind) => allows(kind, role, operation)) ? nameOf(operation) : undefined,
    idiom: (idiom) =>
      isBlock && [...kinds].every((kind) => allowsIdiom(kind, role, idiom)) ? nameOf(idiom) : undefined,
    scale: role?.kind === 'quantity' ? names.scale : undefined,
    point: difference && { difference, add: names.add, sub: names.sub, diff: names.diff },
    ...affixes,
  };
}
